"""Printing and saving a plan, for `solve`, `evaluate` and `replan`."""

import gc
import logging
import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import click

from precast_cli.files.atomic import check_outputs
from precast_cli.files.book.labels import warn_of_missing_labels
from precast_cli.model.plan import Plan
from precast_cli.outputs import DEFAULT_DAYS
from precast_cli.outputs.as_json import plan_json
from precast_cli.outputs.folder import NAMES, plan_digest, write_plan
from precast_cli.outputs.type_colours import stored_type_colours
from precast_cli.outputs.view import PlanView
from precast_cli.planning.reasons import rejection_reasons
from precast_cli.support.interrupts import interrupts_held
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

# A large book and its calendars are millions of objects that all stay. At Python's usual rate, to search them for
# garbage again and again takes seconds.
OBJECTS_PER_COLLECTION = 200_000


@dataclass
class Delivery:
    as_json: bool
    out: Path | None
    no_reasons: bool
    days: int = DEFAULT_DAYS
    _colours: dict[str, str] = field(default_factory=dict, init=False)
    _replaces: bytes | None = field(default=None, init=False)
    _stamps: dict[Path, tuple[int, int] | None] = field(default_factory=dict, init=False)

    @classmethod
    def take(cls, given: dict[str, Any]) -> Self:
        """Removes the options of `options.plan_outputs` from those that a command was given."""
        return cls(given.pop("as_json"), given.pop("out"), given.pop("no_reasons"), given.pop("days"))

    def check(self, *inputs: Path | None) -> None:
        """Call this before any input is read. It notes how the files stand, to see later whether they have changed."""
        gc.set_threshold(OBJECTS_PER_COLLECTION)
        watched = _named_files()
        if self.out:
            check_outputs([self.out / name for name in NAMES], inputs)
            self._replaces = plan_digest(self.out)
            watched.append(self.out / "progress.csv")
        plans = [_plan_file(earlier) for earlier in (_given().get("earlier"), self.out) if earlier]
        self._colours = next(filter(None, map(stored_type_colours, plans)), {})
        self._stamps = {path: _stamp(path) for path in watched}

    def deliver(self, plan: Plan, limits: tuple[float | None, int | None] | None = None) -> None:
        """The plan is printed even if it cannot be saved, and both happen even after Ctrl-C.

        `limits` are the time and iterations of the search, if what it left may go to pricing the rejected orders.
        """
        gc.disable()  # A large plan's cells are many small objects, none of them garbage.
        warn_of_missing_labels(plan.instance)
        view = PlanView(plan, {})
        try:
            if not self.no_reasons:
                view = PlanView(plan, rejection_reasons(plan))
            if view.reasons and plan.run and limits:
                view = _priced(view, *limits)
        finally:
            with interrupts_held("Finishing the plan's output first. Press Ctrl-C again to stop at once."):
                self._save_and_print(replace(view, days=self.days, earlier_colours=self._colours))

    def _save_and_print(self, view: PlanView) -> None:
        changed = [str(path) for path, stamp in self._stamps.items() if stamp and stamp != _stamp(path)]
        try:
            written, kept = write_plan(view, self.out, self._replaces) if self.out else ([], None)
        finally:
            self._print(view)
        if self.out:
            log.info(f"Wrote {', '.join(written)} to {self.out}")
        if kept:
            log.info(f"The plan that was there is kept in {kept}")
        if changed:
            log.warning(
                f"{some_of(changed)} changed while this plan was being made, so the plan may be out of date. "
                "To take the change into account, run the command again"
                + (f", with the progress.csv in {kept} if it was filled in." if kept else ".")
            )

    def _print(self, view: PlanView) -> None:
        if self.as_json:
            click.echo(plan_json(view, ascii_only=True), nl=False)
        else:
            from precast_cli.outputs.as_text import print_plan

            print_plan(view)


def _given() -> dict[str, Any]:
    return context.params if (context := click.get_current_context(silent=True)) else {}


def _named_files() -> list[Path]:
    """All that the command line names to be read."""
    return [_plan_file(path) for name, path in _given().items() if isinstance(path, Path) and name != "out"]


def _plan_file(path: Path) -> Path:
    """A folder stands for its plan."""
    return path / "plan.json" if os.path.isdir(path) else path


def _stamp(path: Path) -> tuple[int, int] | None:
    """None for a pipe, or for what is not there."""
    with suppress(OSError):
        if path.is_file():
            return (status := path.stat()).st_mtime_ns, status.st_size
    return None


def _priced(view: PlanView, time_limit: float | None, iterations: int | None) -> PlanView:
    from precast_cli.planning.pricing import Allowance, with_prices

    allowance = Allowance.after(view.plan, time_limit, iterations)
    plan = with_prices(view.plan, view.reasons, allowance) if allowance else view.plan
    if plan.pieces == view.plan.pieces:
        return PlanView(plan, view.reasons)
    return PlanView(plan, rejection_reasons(plan))
