"""Order acceptance, due-date quoting and scheduling for precast concrete plants.

The names in `__all__` are the public API. They are imported on first use, which keeps the command line quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from precast_cli.model import layouts as _layouts
from precast_cli.support.errors import InputError, NoPlanError, PrecastError
from precast_cli.version import __version__

if TYPE_CHECKING:
    from precast_cli.algorithms.published.moves import Moves
    from precast_cli.api.comparing import compare
    from precast_cli.api.replanning import quote, replan
    from precast_cli.api.solving import solve
    from precast_cli.api.studies import Study, load_study, run_study
    from precast_cli.api.why import why
    from precast_cli.api.writing import write_plan
    from precast_cli.files.instance import read_instance
    from precast_cli.files.scenario.reader import read_scenario
    from precast_cli.model.changeover import Changeover
    from precast_cli.model.evaluator import evaluate
    from precast_cli.model.instance import Instance
    from precast_cli.model.order import Order, Piece, Report
    from precast_cli.model.plan import Booking, Change, Faults, LatePromise, Plan, Price, Run
    from precast_cli.model.plant import Line, Plant
    from precast_cli.model.plant_parts import Closure, Kind, QuantityMeans, QuoteCostFrom, Quoting, Resource, Stage
    from precast_cli.model.scenario import Scenario
    from precast_cli.model.units import UnitUse
    from precast_cli.outputs.what_if.comparison import Comparison, Outcome
    from precast_cli.outputs.what_if.explanation import Explanation, Remedy
    from precast_cli.outputs.what_if.links import Link
    from precast_cli.planning.quoting import Delay, LateDate, Quote
    from precast_cli.planning.solve import Interrupted
    from precast_cli.search.scans import Scans
    from precast_cli.search.stop import Stop
    from precast_cli.study.design.generator import generate

__all__ = [
    "Booking",
    "Change",
    "Changeover",
    "Closure",
    "Comparison",
    "Delay",
    "Explanation",
    "Faults",
    "InputError",
    "Instance",
    "Interrupted",
    "Kind",
    "LateDate",
    "LatePromise",
    "Line",
    "Link",
    "Moves",
    "NoPlanError",
    "Order",
    "Outcome",
    "Piece",
    "Plan",
    "Plant",
    "PrecastError",
    "Price",
    "QuantityMeans",
    "Quote",
    "QuoteCostFrom",
    "Quoting",
    "Remedy",
    "Report",
    "Resource",
    "Run",
    "Scans",
    "Scenario",
    "Stage",
    "Stop",
    "Study",
    "UnitUse",
    "__version__",
    "compare",
    "evaluate",
    "generate",
    "load_study",
    "quote",
    "read_instance",
    "read_scenario",
    "replan",
    "run_study",
    "solve",
    "why",
    "write_plan",
]

_NAMES = {
    "algorithms.published.moves": ("Moves",),
    "api.comparing": ("compare",),
    "api.replanning": ("quote", "replan"),
    "api.solving": ("solve",),
    "api.studies": ("Study", "load_study", "run_study"),
    "api.why": ("why",),
    "api.writing": ("write_plan",),
    "files.instance": ("read_instance",),
    "files.scenario.reader": ("read_scenario",),
    "model.changeover": ("Changeover",),
    "model.evaluator": ("evaluate",),
    "model.instance": ("Instance",),
    "model.order": ("Order", "Piece", "Report"),
    "model.plan": ("Booking", "Change", "Faults", "LatePromise", "Plan", "Price", "Run"),
    "model.plant": ("Line", "Plant"),
    "model.plant_parts": ("Closure", "Kind", "QuantityMeans", "QuoteCostFrom", "Quoting", "Resource", "Stage"),
    "model.scenario": ("Scenario",),
    "model.units": ("UnitUse",),
    "outputs.what_if.comparison": ("Comparison", "Outcome"),
    "outputs.what_if.explanation": ("Explanation", "Remedy"),
    "outputs.what_if.links": ("Link",),
    "planning.quoting": ("Delay", "LateDate", "Quote"),
    "planning.solve": ("Interrupted",),
    "search.scans": ("Scans",),
    "search.stop": ("Stop",),
    "study.design.generator": ("generate",),
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}

_layouts.plan_frame = lambda *given: import_module(f"{__name__}.outputs.as_frame").plan_frame(*given)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
