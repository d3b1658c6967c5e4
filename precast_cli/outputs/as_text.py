"""A plan in the terminal: first the money and what to act on, then the details."""

from itertools import groupby

from rich.cells import cell_len
from rich.console import Console

from precast_cli.model.sequence import WAIT
from precast_cli.outputs.cells import Sheet, shown
from precast_cli.outputs.view import PlanView
from precast_cli.support.console import new_console, new_table, plain

MAX_ROWS = 200
LONGEST_RULE = 160


def print_plan(view: PlanView) -> None:
    console, plan = new_console(), view.plan
    console.print(view.earnings, style="bold")
    for sentence in (view.earnings_note, view.verdict, view.batches_note, view.call_list.counts, view.left_out_note):
        if sentence:
            console.print(plain(sentence), soft_wrap=True)
    console.print()
    order = ("order", "quantity") if view.has_pieces else ("order",)
    print_sheet(console, "To act on", _narrowed(view.to_act_on, console.width, "wished", "site", "completion"))
    print_sheet(console, "Changes", view.changes)
    if view.has_lines:
        print_sheet(console, "Lines", view.by_line)
    keys: tuple[str, ...] = ("position", *order, *["line"] * view.has_lines, "wished", "due")
    keys += (*["leaves"] * view.clock.has_leads, "completion", "tardiness", "net_revenue", "make_by")
    print_sheet(console, "Accepted", view.quotes.only(*keys))
    print_sheet(console, "Changeovers", view.changeovers)
    is_told_above = len(plan.pieces) == len(plan.bookings) and not any(piece.waits for piece in plan.pieces)
    for line in () if is_told_above else view.lines:
        to_make = (piece for piece in line.pieces if piece.stage_ends[-1] > plan.instance.now)
        names = [piece.order.name + f":{WAIT}" * piece.waits for piece in to_make]
        console.print(plain(_sequence(names, f" on {line.name}" if line.name else "")), soft_wrap=True, end="\n\n")
    print_sheet(console, "Rejected", view.rejections.only(*order, "profit", "reason"))
    if view.price_hint:
        console.print(view.price_hint, soft_wrap=True)
    if run := plan.run:
        parts = f" ({run.scored:,} scored, {run.ruled_out:,} ruled out)" if run.ruled_out else ""
        counts = f"{run.seconds:.2f} s, {run.evaluations:,} evaluations{parts}"
        console.print(plain(f"{run.algorithm}, seed {run.seed}: {counts}."), soft_wrap=True)


def _sequence(names: list[str], where: str) -> str:
    """Piece by piece, as `--sequence` takes them. If there are too many for that, batch by batch."""
    if len(names) <= MAX_ROWS:
        return f"Pieces in sequence{where}: {','.join(names) or 'none'}"
    batches = [f"{name} ({len(list(pieces)):,})" for name, pieces in groupby(names)]
    more = f", ... ({len(names):,} pieces in all)" if len(batches) > MAX_ROWS else ""
    return f"Batches in sequence{where}, with their numbers of pieces: {', '.join(batches[:MAX_ROWS])}{more}"


def _narrowed(sheet: Sheet, width: int, *spare_keys: str) -> Sheet:
    """Without as many of these columns, in this order, as it must lose to fit the terminal."""
    rows = sheet.rows[:MAX_ROWS]
    widths = {
        column.key: 2 + max(map(cell_len, [column.title, *(shown(row[n], column.kind) for row in rows)]))
        for n, column in enumerate(sheet.columns)
    }
    for key in spare_keys:
        if sum(widths.values()) > width:
            widths.pop(key, None)
    return sheet.only(*widths)


def print_sheet(console: Console, title: str, sheet: Sheet) -> None:
    if not sheet.rows:
        return
    table = new_table()
    for column in sheet.columns:
        table.add_column(plain(column.title), justify="left" if column.kind == "text" else "right", overflow="fold")
    for row in sheet.rows[:MAX_ROWS]:
        table.add_row(*(plain(shown(value, column.kind)) for value, column in zip(row, sheet.columns, strict=True)))
    console.print(title, style="bold")
    if console.is_terminal:
        console.print(table)
    else:  # There, nothing is wrapped, and one long cell would pad every line to its length.
        for line in console.render_lines(table, pad=False):
            text = "".join(segment.text for segment in line).rstrip()
            console.out(text if text.strip("─-+") else text[:LONGEST_RULE], highlight=False)
    if len(sheet.rows) > MAX_ROWS:
        console.print(f"... and {len(sheet.rows) - MAX_ROWS:,} more. --out and --json give them all.")
    console.print()
