"""Printing and saving a plan, for `solve` and `evaluate`."""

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

    def deliver(self, plan: Plan) -> None:
        """The plan is printed even if it cannot be saved, and both happen even after Ctrl-C during the reasons."""
        gc.disable()  # A large plan's cells are many small objects, none of them garbage.
        view = PlanView(plan, {})
        try:
            if not self.no_reasons:
                view = PlanView(plan, rejection_reasons(plan))
        finally:
            try:
                written = write_plan(view, self.out) if self.out else []
            finally:
                self._print(view)
        if self.out:
            log.info(f"Wrote {', '.join(written)} to {self.out}")

    def _print(self, view: PlanView) -> None:
        if self.as_json:
            click.echo(plan_json(view, ascii_only=True), nl=False)
        else:
            from precast_cli.outputs.as_text import print_plan

            print_plan(view)
