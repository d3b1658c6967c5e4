"""Tables as CSV, Markdown and LaTeX, and in the terminal."""

import math
import re
from itertools import groupby

from rich.cells import cell_len
from rich.console import Console

from precast_cli.console import new_table, plain
from precast_cli.files.tables.csv_writer import csv_text
from precast_cli.report.tables.table import Row, Table
from precast_cli.wording import printable

LATEX_ROWS, LATEX_GROUPS = 55, 6  # What fits on a page.
_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "-": "{-}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
}
_IN_EVERY_LATEX = re.compile("[ -~À-ÏÑ-Ýß-ïñ-ýÿ]")


def as_csv(table: Table) -> str:
    def cell(value: str | float) -> str | float:
        return value if isinstance(value, str) else "" if math.isnan(value) else round(value, 6) + 0

    text = csv_text([[heading.full for heading in table.headings], *(map(cell, row.values) for row in table.rows)])
    return text.replace("\r\n", "\n") if text.isascii() else "\ufeff" + text  # The mark tells Excel that it is UTF-8.


def as_markdown(table: Table, caveats: list[str]) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))

    def line(row: Row) -> str:
        cells = enumerate(map(escaped, table.texts(row)))
        return "| " + " | ".join(f"**{text}**" if column in row.best else text for column, text in cells) + " |"

    head = "| " + " | ".join(escaped(heading.full) for heading in table.headings) + " |"
    rule = "|" + "".join("---|" if heading.decimals is None else "--:|" for heading in table.headings)
    notes = escaped(" ".join([table.note, *caveats]))
    return "\n".join([f"**{escaped(table.title)}**", "", head, rule, *map(line, table.rows), "", notes, ""])


def latex_text(text: str) -> str:
    def character(char: str) -> str:
        if _IN_EVERY_LATEX.match(char):
            return _LATEX.get(char, char)
        # XeLaTeX and LuaLaTeX take any character; pdfLaTeX would stop, so it gets the code point.
        return rf"\ifdefined\Umathcode\symbol{{{ord(char)}}}\else{{[U+{ord(char):04X}]}}\fi{{}}"

    return "".join(map(character, printable(text)))


def as_latex(table: Table, caveats: list[str]) -> str:
    """Floats for `\\input`, which need no package."""
    caption = latex_text(" ".join([f"{table.title.split(': ', 1)[-1]}.", table.note, *caveats]))
    floats: list[str] = []
    for part in table.split(LATEX_GROUPS):
        for first in range(0, max(1, len(part.rows)), LATEX_ROWS):
            floats.append(
                _latex_float(part, part.rows[first : first + LATEX_ROWS], "Continued." if floats else caption)
            )
    return "\n".join(floats)


def _latex_float(table: Table, rows: list[Row], caption: str) -> str:
    widths = [max((len(table.texts(row)[n]) for row in rows), default=0) for n in range(len(table.headings))]
    columns = "".join(
        "r" if heading.decimals is not None else r"p{0.22\linewidth}" if width > 30 else "l"
        for heading, width in zip(table.headings, widths, strict=True)
    )
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{caption}}}",
        r"\smallskip\scriptsize\setlength{\tabcolsep}{3pt}",
    ]
    lines += [rf"\begin{{tabular}}{{{columns}}}", r"\hline"]
    if table.groups:
        lines.append(
            " & ".join(rf"\multicolumn{{{span}}}{{c}}{{{latex_text(name)}}}" for name, span in table.groups) + r" \\"
        )
    lines += [" & ".join(latex_text(heading.title) for heading in table.headings) + r" \\", r"\hline"]
    for row in rows:
        cells = [
            rf"\textbf{{{text}}}" if n in row.best else text for n, text in enumerate(map(latex_text, table.texts(row)))
        ]
        lines.append(" & ".join(cells) + (r" \\ \hline" if row.is_summary or row is rows[-1] else r" \\"))
    return "\n".join([*lines, r"\end{tabular}", r"\end{table}", ""])


def latex_document(names: list[str]) -> str:
    inputs = "".join(f"\\input{{{name}}}\\clearpage\n" for name in names)
    preamble = "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n"
    return f"{preamble}\\begin{{document}}\n{inputs}\\end{{document}}\n"


def print_table(console: Console, table: Table) -> None:
    """A group's columns share one terminal column, under its name. A narrow terminal gets the groups in parts."""
    texts = [table.texts(row) for row in table.rows]
    widths = [
        max(cell_len(row[n]) for row in [*texts, [h.title for h in table.headings]]) for n in range(len(table.headings))
    ]
    runs = groupby(range(len(widths)), key=lambda n: table.headings[n].group or n)
    spans = [(key if isinstance(key, str) else "", list(columns)) for key, columns in runs]
    needed = sum(max(cell_len(name), sum(widths[n] + 1 for n in span) - 1) + 2 for name, span in spans)
    count = sum(1 for name, _ in spans if name)
    if needed > console.width and count > 1:
        for part in table.split((count + 1) // 2):
            print_table(console, part)
        return

    shown = new_table()
    for name, span in spans:
        titles = " ".join(table.headings[n].title.rjust(widths[n] if name else 0) for n in span)
        is_text = table.headings[span[0]].decimals is None
        heading = plain(name).append("\n" if count else "").append(plain(titles))
        shown.add_column(heading, justify="left" if is_text else "right", overflow="fold")
    for row, cells in zip(table.rows, texts, strict=True):
        parts = [
            [plain(cells[n].rjust(widths[n] if name else 0), "bold" * (n in row.best)) for n in span]
            for name, span in spans
        ]
        shown.add_row(
            *(plain(" ").join(part) for part in parts), end_section=row.is_summary and row is not table.rows[-1]
        )
    console.print(plain(table.title, "bold"))
    console.print(shown)
    console.print()
