"""Every stored sequence, evaluated again by the plain evaluator."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from precast_cli.model.evaluator import evaluate
from precast_cli.model.instance import Instance
from precast_cli.study.design.experiment import Experiment
from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import PlannedRun
from precast_cli.study.measures import measures_of
from precast_cli.study.verification.check import Check
from precast_cli.study.verification.replay import replayed
from precast_cli.support.errors import InputError
from precast_cli.support.wording import counted, some_of


class _Line(BaseModel):
    """The fields of a run's line that a report computes with."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False)

    instance: str
    algorithm: str
    tnr: float
    bound: float | None = None
    sequence: list[str]
    seconds: float
    wall_seconds: float = 0
    iterations: int
    evaluations: int
    scored: int = 0
    ruled_out: int = 0
    trace: list[Annotated[list[float], Field(min_length=2, max_length=2)]]
    trace_evaluations: list[int] = []
    cpu: str = ""
    setting: dict[str, Any] = {}
    events: list[dict[str, Any]] = []
    plans: list[list[str]] = []
    searches: int = 1
    broken_promises: int = 0
    missed_deadlines: int = 0
    moved_pieces: int = 0


def malformed(stored: store.Stored) -> dict[str, str]:
    """By key: the first field of each line that does not hold what it should."""
    faults = {}
    for key, record in stored.records.items():
        try:
            _Line.model_validate(record)
        except ValidationError as error:
            faults[key] = str(error.errors()[0]["loc"][0])
    return faults


def check_plans(experiment: Experiment, stored: store.Stored, faults: dict[str, str]) -> Check:
    """Outdated runs are checked too, if the study still has their instance and they met no event."""
    planned = {run.key: run for run in experiment.manifest.runs}
    problems = {run.problem: experiment.instance(run) for run in planned.values() if experiment.has_instance(run)}
    differences = [f"{store.RUNS} has a damaged line that begins {line[:40]!r}." for line in stored.damaged]
    if changed := sorted({run.instance.name for run in planned.values() if run.problem not in problems}):
        differences.append(
            f"The folder's config and inputs do not give the instances that the runs were made on: {some_of(changed)}."
        )
    evaluated = unknown = 0
    for key, record in stored.records.items():
        run = planned.get(key)
        found = [f"its '{name}' is {record.get(name)!r:.60}" for name in store.wrong_names(record, run)] if run else []
        if key in faults:
            found.append(f"its '{faults[key]}' is missing or damaged")
        elif (instance := problems.get(key.partition("/")[0])) and (run or not record.get("events")):
            evaluated += 1
            found += _differences(record, instance, run)
        else:
            unknown += run is None
        if found:
            differences.append(f"{run or f'The outdated run {key}'}: {'; '.join(found)}.")
    notes = []
    if missing := len(planned.keys() - stored.records.keys()):
        notes.append(f"The study is unfinished: it lacks {missing:,} of its {counted(len(planned), 'run')}.")
    if unknown:
        notes.append(
            f"Not evaluated: {counted(unknown, 'outdated run')} with events, or on instances no longer in the study."
        )
    return Check(f"Evaluated {counted(evaluated, 'stored sequence')}", differences, notes)


def _differences(record: store.Record, instance: Instance, run: PlannedRun | None) -> Iterator[str]:
    dynamic = run if run and run.setting.events else None
    try:
        plan, others = replayed(record, dynamic, instance) if dynamic else (evaluate(instance, record["sequence"]), [])
    except InputError as error:
        yield f"{'it cannot be replayed' if dynamic else 'its sequence is no plan'}. {str(error).rstrip('.')}"
        return
    if others:
        yield f"a replay does not give its stored {', '.join(others)}"
    tnr, bound = record["tnr"], record.get("bound")
    if plan.tnr != tnr:
        yield f"its stored tnr is {tnr}, but its sequence earns {plan.tnr}"
    elif changed := [name for name, value in measures_of(plan, instance).items() if record.get(name, value) != value]:
        yield f"its sequence does not give its stored {', '.join(changed)}"
    if plan.missed:
        yield f"its sequence lacks a required order ({some_of(plan.missed)})"
    elif len(plan.pieces) != len(record["sequence"]):
        yield "its sequence lists an order that the evaluator rejects"
    if bound is not None and bound < plan.tnr:
        yield f"its bound, {bound}, is below what its sequence earns"
    if record.get("status") == "optimal" and bound != tnr:
        yield "it is called optimal, but its bound is not its tnr"
    values = [value for _, value in record["trace"]]
    if values and (values[-1] != plan.tnr or any(one > later for one, later in pairwise(values))) and plan.tnr == tnr:
        yield "its trace does not rise to its tnr"
