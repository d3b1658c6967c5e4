"""Printing and saving a plan, for `solve`, `evaluate` and `replan`."""

import gc
import logging
from dataclasses import dataclass
from pathlib import Path

import click

from precast_cli.files.atomic import check_outputs
from precast_cli.model.plan import Plan
from precast_cli.outputs.as_json import plan_json
from precast_cli.outputs.folder import NAMES, write_plan
from precast_cli.outputs.view import PlanView
from precast_cli.planning.reasons import rejection_reasons

log = logging.getLogger("precast")


@dataclass(frozen=True)
class Delivery:
    as_json: bool
    out: Path | None
    no_reasons: bool

    def check(self, *inputs: Path | None) -> None:
        if self.out:
            check_outputs([self.out / name for name in NAMES], inputs)

    def deliver(self, plan: Plan, limits: tuple[float | None, int | None] | None = None) -> None:
        """The plan is printed even if it cannot be saved, and both happen even after Ctrl-C during the reasons.

        `limits` are the time and iterations of the search, if what it left may go to pricing the rejected orders.
        """
        gc.disable()  # A large plan's cells are many small objects, none of them garbage.
        view = PlanView(plan, {})
        try:
            if not self.no_reasons:
                view = PlanView(plan, rejection_reasons(plan))
            if view.reasons and plan.run and limits:
                view = _priced(view, *limits)
        finally:
            try:
                written, kept = write_plan(view, self.out) if self.out else ([], None)
            finally:
                self._print(view)
        if self.out:
            log.info(f"Wrote {', '.join(written)} to {self.out}")
        if kept:
            log.info(f"The plan that was there is kept in {kept}")

    def _print(self, view: PlanView) -> None:
        if self.as_json:
            click.echo(plan_json(view, ascii_only=True), nl=False)
        else:
            from precast_cli.outputs.as_text import print_plan

            print_plan(view)


def _priced(view: PlanView, time_limit: float | None, iterations: int | None) -> PlanView:
    from precast_cli.planning.pricing import Allowance, with_prices

    allowance = Allowance.after(view.plan, time_limit, iterations)
    plan = with_prices(view.plan, view.reasons, allowance) if allowance else view.plan
    if plan.pieces == view.plan.pieces:
        return PlanView(plan, view.reasons)
    return PlanView(plan, rejection_reasons(plan))
