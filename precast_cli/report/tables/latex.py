"""Tables as LaTeX floats, which need no package."""

import re

from precast_cli.report.tables.table import Row, Table
from precast_cli.support.wording import printable

LATEX_ROWS, LATEX_GROUPS = 60, 6  # What fits on a page.
LONGEST_LINE = 70  # Characters. A column of longer texts is wrapped.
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


def latex_text(text: str) -> str:
    def character(char: str) -> str:
        if _IN_EVERY_LATEX.match(char):
            return _LATEX.get(char, char)
        # XeLaTeX and LuaLaTeX take any character; pdfLaTeX would stop, so it gets the code point.
        return rf"\ifdefined\Umathcode\symbol{{{ord(char)}}}\else{{[U+{ord(char):04X}]}}\fi{{}}"

    return "".join(map(character, printable(text)))


def as_latex(table: Table, study: str, caveats: list[str]) -> str:
    """The first float has the label `tab:<study>:<table>`, and any further one a number after that."""
    table, sections = table.sections()
    label = re.sub(r"[^A-Za-z0-9:.-]+", "-", f"tab:{study}:{table.name}")
    caption, note = latex_text(f"{table.title.split(': ', 1)[-1]}."), latex_text(" ".join([table.note, *caveats]))
    floats: list[str] = []
    for part in table.split(LATEX_GROUPS):
        for first in range(0, max(1, len(part.rows)), LATEX_ROWS):
            body = _tabular(part, range(first, min(first + LATEX_ROWS, len(part.rows))), sections)
            lines = [
                r"\begin{table}[htbp]",
                r"\centering",
                rf"\caption{{{caption}{' Continued.' if floats else ''}}}",
                rf"\label{{{label}{f'-{len(floats) + 1}' if floats else ''}}}",
                r"\smallskip\scriptsize\setlength{\tabcolsep}{3pt}",
                # Scaling a box would need a package, so a table that is wider than the text gets smaller type.
                rf"\def\precasttable{{{body}}}",
                r"\setbox0=\hbox{\precasttable}\ifdim\wd0>\linewidth\tiny\setlength{\tabcolsep}{1.5pt}\fi",
                r"\makebox[\linewidth]{\precasttable}",
                *([] if floats else [rf"\par\smallskip\parbox{{\linewidth}}{{\scriptsize {note}}}"]),
                r"\end{table}",
            ]
            floats.append("\n".join(lines) + "\n")
    return "\n".join(floats)


def _tabular(table: Table, numbers: range, sections: dict[int, str]) -> str:
    count = len(table.headings)
    widths = [max((len(table.texts(table.rows[number])[n]) for number in numbers), default=0) for n in range(count)]
    columns = "".join(
        "r" if heading.decimals is not None else r"p{0.5\linewidth}" if width > LONGEST_LINE else "l"
        for heading, width in zip(table.headings, widths, strict=True)
    )
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline"]
    if table.groups:
        groups = (rf"\multicolumn{{{span}}}{{c}}{{{latex_text(name)}}}" for name, span in table.groups)
        lines.append(" & ".join(groups) + r" \\")
    lines += [" & ".join(latex_text(heading.title) for heading in table.headings) + r" \\", r"\hline"]
    for number in numbers:
        if number in sections:
            title = rf"\rule{{0pt}}{{3ex}}\textbf{{{latex_text(sections[number])}}}"
            lines.append(rf"\multicolumn{{{count}}}{{p{{0.95\linewidth}}}}{{{title}}} \\")
        lines.append(_line(table, table.rows[number], is_last=number == numbers[-1]))
    return "\n".join([*lines, r"\end{tabular}"])


def _line(table: Table, row: Row, is_last: bool) -> str:
    texts = enumerate(map(latex_text, table.texts(row)))
    cells = (rf"\textbf{{{text}}}" if column in row.best else text for column, text in texts)
    return " & ".join(cells) + (r" \\ \hline" if row.is_summary or row.has_rule or is_last else r" \\")


def latex_document(names: list[str]) -> str:
    inputs = "".join(f"\\input{{{name}}}\\clearpage\n" for name in names)
    preamble = "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n"
    return f"{preamble}\\begin{{document}}\n{inputs}\\end{{document}}\n"


def names_in(document: str) -> list[str]:
    """The tables of a document that `latex_document` wrote."""
    return re.findall(r"^\\input\{([\w-]+)\}\\clearpage$", document, re.M)
