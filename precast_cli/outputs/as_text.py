"""A plan in the terminal."""

from precast_cli.console import new_console, new_table, plain
from precast_cli.outputs.cells import Sheet, money, shown
from precast_cli.outputs.view import PlanView
from precast_cli.wording import counted

MAX_ROWS = 200


def print_plan(view: PlanView) -> None:
    console, plan = new_console(), view.plan

    def print_sheet(sheet: Sheet, keys: tuple[str, ...]) -> None:
        numbers = [[column.key for column in sheet.columns].index(key) for key in keys]  # Ours come before the book's.
        columns = [(number, sheet.columns[number]) for number in numbers]
        table = new_table()
        for _, column in columns:
            table.add_column(column.title, justify="left" if column.kind == "text" else "right", overflow="fold")
        for row in sheet.rows[:MAX_ROWS]:
            table.add_row(*(plain(shown(row[number], column.kind)) for number, column in columns))
        if sheet.rows:
            console.print(table)
            if len(sheet.rows) > MAX_ROWS:
                console.print(f"... and {len(sheet.rows) - MAX_ROWS:,} more. --out and --json give them all.")
            console.print()

    order = ("order", "quantity") if view.has_pieces else ("order",)
    print_sheet(view.quotes, ("position", *order, "due", "completion", "tardiness", "net_revenue"))
    if len(plan.pieces) > len(plan.bookings):
        more = f", ... ({len(plan.pieces):,} pieces in all)" if len(plan.pieces) > MAX_ROWS else ""
        console.print(plain(f"Pieces in sequence: {','.join(plan.piece_sequence[:MAX_ROWS])}{more}"), soft_wrap=True)
        console.print()
    if view.rejections.rows:
        console.print("Rejected", style="bold")
    print_sheet(view.rejections, (*order, "profit", "reason"))
    orders = counted(len(plan.instance), "order")
    console.print(f"Total net revenue (TNR) {money(plan.tnr)} from {len(plan.bookings):,} of {orders}.", style="bold")
    if view.verdict:
        console.print(plain(view.verdict), soft_wrap=True)
    if run := plan.run:
        console.print(plain(f"{run.algorithm}, seed {run.seed}: {run.seconds:.2f} s, {run.evaluations:,} evaluations."))
