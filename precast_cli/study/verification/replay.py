"""A dynamic run's stored plans, taken through its events again without any search."""

from collections.abc import Iterator

from precast_cli.model.evaluator import evaluate
from precast_cli.model.instance import Instance
from precast_cli.model.plan import Plan
from precast_cli.study.dynamic.course import course_of, plans_through
from precast_cli.study.dynamic.events import draw_events, in_hours
from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import PlannedRun
from precast_cli.support.errors import InputError


class StoredPlanner:
    """Gives the stored sequences in turn. One that names an order which is not yet known, or is gone, is refused."""

    def __init__(self, sequences: list[list[str]]) -> None:
        self._sequences: Iterator[list[str]] = iter(sequences)

    def plan(self, instance: Instance) -> Plan:
        if (sequence := next(self._sequences, None)) is None:
            raise InputError("It has fewer plans than its events call for.")
        return evaluate(instance, sequence)

    def replan(self, kept: Plan) -> Plan:
        plan = self.plan(kept.instance)
        if plan.missed or plan.merit < kept.merit:
            raise InputError(f"At hour {kept.instance.now / 60:g}, it is worse than keeping the sequence.")
        return plan


def replayed(record: store.Record, run: PlannedRun, instance: Instance) -> tuple[Plan, list[str]]:
    """The last plan, and the fields of the line that differ from the replay. Raises `InputError` if there is none."""
    assert run.setting.events
    events = draw_events(instance, run.setting.events, run.seed)
    if record.get("events") != list(map(in_hours, events)):
        raise InputError("Its events are not those that its seed gives.")
    planner = StoredPlanner(record.get("plans", []))
    plans = list(plans_through(instance, events, run.algorithm.policy, planner))
    course = course_of(events, plans) | {"sequence": plans[-1].piece_sequence}
    return plans[-1], [name for name, value in course.items() if record.get(name) != value]
