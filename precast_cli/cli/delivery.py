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

    def deliver(self, plan: Plan, pricing_seconds: float = 0.0) -> None:
        """The plan is printed even if it cannot be saved, and both happen even after Ctrl-C during the reasons."""
        gc.disable()  # A large plan's cells are many small objects, none of them garbage.
        view = PlanView(plan, {})
        try:
            if not self.no_reasons:
                view = PlanView(plan, rejection_reasons(plan))
            if view.reasons and pricing_seconds > 0:
                view = _priced(view, pricing_seconds)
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


def _priced(view: PlanView, seconds: float) -> PlanView:
    from precast_cli.planning.pricing import with_prices

    plan = with_prices(view.plan, view.reasons, seconds)
    if plan.pieces == view.plan.pieces:
        return PlanView(plan, view.reasons)
    return PlanView(plan, rejection_reasons(plan))
