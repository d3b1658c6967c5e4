"""A plan's files."""

from pathlib import Path

from precast_cli.files.atomic import write_files
from precast_cli.outputs.view import PlanView

NAMES = ("plan.json", "plan.csv", "plan.xlsx", "plan.html", "pieces.csv")


def write_plan(view: PlanView, folder: Path) -> list[str]:
    """Returns the names written. A format 1 plan has no list of pieces."""
    from precast_cli.outputs.as_csv import pieces_csv, plan_csv
    from precast_cli.outputs.as_html import plan_html
    from precast_cli.outputs.as_json import plan_json
    from precast_cli.outputs.as_xlsx import plan_xlsx

    contents: list[str | bytes] = [plan_json(view), plan_csv(view), plan_xlsx(view), plan_html(view)]
    files = dict(zip(NAMES, contents + ([pieces_csv(view)] if view.has_pieces else []), strict=False))
    write_files({folder / name: content for name, content in files.items()})
    return list(files)
