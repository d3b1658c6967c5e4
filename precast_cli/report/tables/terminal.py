"""Tables in the terminal."""

from rich.cells import cell_len
from rich.console import Console

from precast_cli.report.tables.table import Table
from precast_cli.support.console import new_table, plain


def print_table(console: Console, table: Table) -> None:
    """A group's columns share one terminal column, under its name. A narrow terminal gets the groups in parts."""
    texts = [table.texts(row) for row in table.rows]
    widths = [
        max(cell_len(row[n]) for row in [*texts, [h.title for h in table.headings]]) for n in range(len(table.headings))
    ]
    spans = table.blocks
    needed = sum(max(cell_len(name), sum(widths[n] + 1 for n in span) - 1) + 2 for name, span in spans)
    count = sum(1 for name, _ in spans if name)
    if needed > console.width and count > 1:
        for part in table.split(2):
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
    console.print(plain(table.full_title, "bold"))
    console.print(shown)
    console.print()
