"""The public `write_plan`."""

import os
from os import PathLike
from pathlib import Path

from precast_cli.files.atomic import check_outputs
from precast_cli.files.book.labels import warn_of_missing_labels
from precast_cli.model.plan import Plan
from precast_cli.outputs import DEFAULT_DAYS, MOST_DAYS
from precast_cli.outputs import folder as plan_folder
from precast_cli.outputs.type_colours import stored_type_colours
from precast_cli.outputs.view import PlanView
from precast_cli.planning.reasons import rejection_reasons
from precast_cli.support.errors import check_whole, wrong_argument


def write_plan(
    plan: Plan, folder: str | PathLike[str], *, days: int = DEFAULT_DAYS, reasons: bool = True
) -> list[Path]:
    """Write a plan's files into a folder, as `--out` does: its page, its workbook, its day sheets, CSV and JSON.

    If the folder has a plan already, a replanned plan takes the types' colours from it. That plan is first copied into
    a dated folder if the new one comes from `replan`, or if the old one knows something about the work on the floor.

    Parameters
    ----------
    plan : Plan
        From `solve`, `evaluate` or `replan`.
    folder : path
        It is made if it does not exist.
    days : int, default 5
        How many working days get day sheets, from 0 to 60.
    reasons : bool, default True
        Say why each rejected order is rejected. That takes long on a huge book.

    Returns
    -------
    list of Path
        The files that were written.

    Raises
    ------
    InputError
        If an argument is bad, or the files cannot go into this folder.
    PrecastError
        If a file cannot be written. All the old files then stay.

    Examples
    --------
    >>> from precast_cli import evaluate, generate
    >>> [path.name for path in write_plan(evaluate(generate(4)), "plan", days=2)]
    ['plan.json', 'plan.csv', 'plan.xlsx', 'plan.html', 'progress.csv', 'day-sheets.html']
    """
    if not isinstance(plan, Plan):
        raise wrong_argument("plan", plan, "Give the Plan that solve, evaluate or replan returned.")
    if not isinstance(folder, str | PathLike):
        raise wrong_argument("folder", folder, "Give the path of a folder.")
    days, path = check_whole("days", days, 0, MOST_DAYS), Path(os.fsdecode(folder))
    check_outputs(path / name for name in plan_folder.NAMES)
    warn_of_missing_labels(plan.instance)
    view = PlanView(plan, rejection_reasons(plan) if reasons else {}, days, stored_type_colours(path / "plan.json"))
    names, _ = plan_folder.write_plan(view, path)
    return [path / name for name in names]
