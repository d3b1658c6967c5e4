"""A plan's four files."""

from pathlib import Path

from precast_cli.files.atomic import write_files
from precast_cli.outputs.view import PlanView

NAMES = ("plan.json", "plan.csv", "plan.xlsx", "plan.html")


def write_plan(view: PlanView, folder: Path) -> None:
    from precast_cli.outputs.as_csv import plan_csv
    from precast_cli.outputs.as_html import plan_html
    from precast_cli.outputs.as_json import plan_json
    from precast_cli.outputs.as_xlsx import plan_xlsx

    contents: list[str | bytes] = [plan_json(view), plan_csv(view), plan_xlsx(view), plan_html(view)]
    write_files({folder / name: content for name, content in zip(NAMES, contents, strict=True)})
