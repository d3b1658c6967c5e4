"""Order acceptance, due-date quoting and scheduling for precast concrete plants.

The names in `__all__` are the public API. They are imported on first use, which keeps the command line quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from precast_cli.errors import InputError, NoPlanError, PrecastError
from precast_cli.version import __version__

if TYPE_CHECKING:
    from precast_cli.files.instance import read_instance
    from precast_cli.model.evaluator import evaluate
    from precast_cli.model.instance import Instance
    from precast_cli.model.plan import Plan
    from precast_cli.planning.solve import Interrupted, solve
    from precast_cli.search.scans import Scans
    from precast_cli.search.stop import Stop

__all__ = [
    "InputError",
    "Instance",
    "Interrupted",
    "NoPlanError",
    "Plan",
    "PrecastError",
    "Scans",
    "Stop",
    "__version__",
    "evaluate",
    "read_instance",
    "solve",
]

_HOMES = {
    "Instance": "model.instance",
    "Interrupted": "planning.solve",
    "Plan": "model.plan",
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
