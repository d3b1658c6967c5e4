"""Order acceptance, due-date quoting and scheduling for precast concrete plants.

The names in `__all__` are the public API. They are imported on first use, which keeps the command line quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from precast_cli.support.errors import InputError, NoPlanError, PrecastError
from precast_cli.version import __version__

if TYPE_CHECKING:
    from precast_cli.api.replanning import quote, replan
    from precast_cli.api.studies import Study, load_study, run_study
    from precast_cli.files.instance import read_instance
    from precast_cli.model.evaluator import evaluate
    from precast_cli.model.instance import Instance, Order
    from precast_cli.model.plan import Plan
    from precast_cli.model.plant import Plant
    from precast_cli.planning.quoting import Quote
    from precast_cli.planning.solve import Interrupted, solve
    from precast_cli.search.scans import Scans
    from precast_cli.search.stop import Stop
    from precast_cli.study.design.generator import generate

__all__ = [
    "InputError",
    "Instance",
    "Interrupted",
    "NoPlanError",
    "Order",
    "Plan",
    "Plant",
    "PrecastError",
    "Quote",
    "Scans",
    "Stop",
    "Study",
    "__version__",
    "evaluate",
    "generate",
    "load_study",
    "quote",
    "read_instance",
    "replan",
    "run_study",
    "solve",
]

_HOMES = {
    "Instance": "model.instance",
    "Interrupted": "planning.solve",
    "Study": "api.studies",
    "load_study": "api.studies",
    "run_study": "api.studies",
    "Order": "model.instance",
    "Plant": "model.plant",
    "generate": "study.design.generator",
    "Plan": "model.plan",
    "Quote": "planning.quoting",
    "quote": "api.replanning",
    "replan": "api.replanning",
    "Scans": "search.scans",
    "Stop": "search.stop",
    "evaluate": "model.evaluator",
    "read_instance": "files.instance",
    "solve": "planning.solve",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
