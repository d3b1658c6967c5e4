"""A plan in the terminal."""

from precast_cli.console import new_console, new_table, plain
from precast_cli.outputs.view import PlanView, Sheet, money, shown
from precast_cli.wording import counted

MAX_ROWS = 200


def print_plan(view: PlanView) -> None:
    console, plan = new_console(), view.plan

    def print_sheet(sheet: Sheet, keys: tuple[str, ...]) -> None:
        columns = [(number, column) for number, column in enumerate(sheet.columns[:7]) if column.key in keys][
            : len(keys)
        ]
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

    print_sheet(view.quotes, ("position", "order", "due", "completion", "tardiness", "net_revenue"))
    if view.rejections.rows:
        console.print("Rejected", style="bold")
    print_sheet(view.rejections, ("order", "profit", "reason"))
    orders = counted(len(plan.instance), "order")
    console.print(f"Total net revenue (TNR) {money(plan.tnr)} from {len(plan.bookings):,} of {orders}.", style="bold")
    if view.verdict:
        console.print(plain(view.verdict), soft_wrap=True)
    if run := plan.run:
        console.print(plain(f"{run.algorithm}, seed {run.seed}: {run.seconds:.2f} s, {run.evaluations:,} evaluations."))
