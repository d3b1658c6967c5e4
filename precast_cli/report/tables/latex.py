"""Tables as LaTeX floats, which need no package and suit papers of one column and of two."""

import math
import re

from precast_cli.report.tables import latex_widths as widths
from precast_cli.report.tables.table import Heading, Row, Table
from precast_cli.support.wording import printable

# In points, in LaTeX's standard classes: one of two columns, the narrowest text, and the text of a wide page.
COLUMN, NARROW_TEXT, WIDE_TEXT = 229, 345, 490
PAGE_LINES = 53  # What a float has room for, besides its caption and headings.
# The first line of a report's document. Raise the number when the same runs get other tests, intervals or verdicts.
METHODS = "% Made by precast, with revision 2 of its statistics."
_NOTE_LINE, _SECTION_LINE = 110, 75  # Characters.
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
_FIT = [
    "% Use the largest type in which the table fits. Only if none does, and graphicx is loaded, scale it.",
    r"\def\precastset#1#2#3{\sbox0{\fontsize{#1}{#2}\selectfont\setlength{\tabcolsep}{#3pt}\precasttable}}",
    *(
        (r"\ifdim\wd0>\linewidth{}\fi" if number else "{}").format(
            rf"\precastset{{{style.size}}}{{{style.size + 1}}}{{{style.padding:g}}}"
        )
        for number, style in enumerate(widths.STYLES)
    ),
    r"\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi",
    r"\usebox0",
]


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
    label, note = re.sub(r"[^A-Za-z0-9:.-]+", "-", f"tab:{study}:{table.name}"), " ".join([table.note, *caveats])
    wide, narrow = widths.parts_within(table, WIDE_TEXT, widths.SMALL), widths.parts_within(table, NARROW_TEXT)
    if len(narrow) <= len(wide):
        return _floats(narrow, sections, label, note)
    needed = math.ceil(max(widths.width_of(part, widths.SMALL) for part in wide))
    return (
        f"\\ifdim\\textwidth>{needed}pt\n{_floats(wide, sections, label, note)}"
        f"\\else % The same table in {len(narrow)} parts, for a narrow page.\n"
        f"{_floats(narrow, sections, label, note)}\\fi\n"
    )


def _floats(parts: list[Table], sections: dict[int, str], label: str, note: str) -> str:
    floats: list[str] = []
    # A starred float spans both columns of a two-column paper, and is an ordinary one in any other.
    is_wide = sections or any(widths.width_of(part, widths.STYLES[2]) > COLUMN for part in parts)
    kind = "table*" if is_wide else "table"
    for part in parts:
        for numbers in _pages(part, sections, note):
            lines = [
                rf"\begin{{{kind}}}[htbp]",
                r"\centering",
                rf"\caption{{{latex_text(part.title)}.{' Continued.' if floats else ''}}}",
                rf"\label{{{label}{f'-{len(floats) + 1}' if floats else ''}}}",
                r"\smallskip",
                rf"\def\precasttable{{{_tabular(part, numbers, sections)}}}",
                *_FIT,
                *([] if floats else [_note(note)]),
                rf"\end{{{kind}}}",
            ]
            floats.append("\n".join(lines) + "\n")
    return "\n".join(floats)


def _note(note: str) -> str:
    return rf"\par\smallskip\parbox{{\linewidth}}{{\fontsize{{7}}{{8}}\selectfont\sloppy {latex_text(note)}}}"


def _pages(table: Table, sections: dict[int, str], note: str) -> list[list[int]]:
    """The rows' numbers, shared evenly among as few floats as hold them. A section stays whole if it can."""
    heights = [
        max(map(widths.lines_of, table.texts(row))) + (1.5 + len(sections[n]) // _SECTION_LINE if n in sections else 0)
        for n, row in enumerate(table.rows)
    ]
    used = len(note) / _NOTE_LINE
    total = used + sum(heights)
    share = total / max(1, math.ceil(total / PAGE_LINES))
    pages: list[list[int]] = [[]]
    for number, height in enumerate(heights):
        has_its_share = used >= share and (number in sections or not sections)
        if pages[-1] and (has_its_share or used + height > PAGE_LINES):
            pages.append([])
            used = 0
        pages[-1].append(number)
        used += height
    return pages


def _tabular(table: Table, numbers: list[int], sections: dict[int, str]) -> str:
    columns = "".join("l" if heading.decimals is None else "r" for heading in table.headings)
    if sections and columns.endswith("r"):  # A section's title widens the last column, so let that be an empty one.
        columns += "l"
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline"]
    if table.groups:
        groups = (rf"\multicolumn{{{span}}}{{c}}{{{latex_text(name)}}}" for name, span in table.groups)
        lines.append(" & ".join(groups) + r" \\")
    lines += [" & ".join(map(_heading, table.headings)) + r" \\", r"\hline"]
    for number in numbers:
        if sections and (number in sections or number == numbers[0]):
            section = sections[max(start for start in sections if start <= number)]
            title = rf"\raggedright\rule{{0pt}}{{3ex}}\textbf{{{latex_text(section)}}}"
            lines.append(rf"\multicolumn{{{len(columns)}}}{{p{{0.95\linewidth}}}}{{{title}}} \\")
        lines.append(_line(table, table.rows[number], is_last=number == numbers[-1]))
    return "\n".join([*lines, r"\end{tabular}"])


def _heading(heading: Heading) -> str:
    lines = list(map(latex_text, widths.heading_lines(heading)))
    return lines[0] if len(lines) == 1 else r"\shortstack[r]{" + r"\\".join(lines) + "}"


def _line(table: Table, row: Row, is_last: bool) -> str:
    def cell(column: int, text: str) -> str:
        written = rf"\textbf{{{latex_text(text)}}}" if column in row.best else latex_text(text)
        if widths.lines_of(text) == 1:
            return written
        return rf"\parbox[t]{{{widths.WRAP_AT}em}}{{\raggedright {written}\strut}}"

    cells = (cell(column, text) for column, text in enumerate(table.texts(row)))
    return " & ".join(cells) + (r" \\ \hline" if row.is_summary or row.has_rule or is_last else r" \\")


def latex_document(names: list[str]) -> str:
    inputs = "".join(f"\\input{{{name}}}\\clearpage\n" for name in names)
    preamble = "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n"
    return f"{METHODS}\n{preamble}\\begin{{document}}\n{inputs}\\end{{document}}\n"


def names_in(document: str) -> list[str]:
    """The tables of a document that `latex_document` wrote."""
    return re.findall(r"^\\input\{([\w-]+)\}\\clearpage$", document, re.M)
