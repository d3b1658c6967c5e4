"""A user's own algorithm: `function(instance, stop, rng, params)`, which returns a sequence."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from precast_cli.model.sequence import Entry
from precast_cli.support.errors import InputError, InvalidPlanError, suggest

if TYPE_CHECKING:
    from precast_cli.search.run import Search

UsersAlgorithm = Callable[..., Iterable[Entry]]


def load(name: str, folders: Iterable[Path] = ()) -> UsersAlgorithm:
    """Import `module:function`, looking in `folders` after the installed packages."""
    module_name, _, function_name = name.partition(":")
    sys.path.extend(folder for folder in map(str, folders) if folder not in sys.path)
    try:
        module = import_module(module_name)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"cannot import '{module_name}' ({type(error).__name__}: {error}). "
            "Fix it, install it, or put it beside the config or in the current folder."
        ) from error
    function: UsersAlgorithm | None = getattr(module, function_name, None)
    if not callable(function):
        functions = [key for key, value in vars(module).items() if callable(value) and not key.startswith("_")]
        raise InputError(f"'{module_name}' has no function '{function_name}'. {suggest(function_name, functions)}")
    check_arguments(function, name)
    return function


def name_of(function: UsersAlgorithm) -> str:
    """A function as `module:function`. A callable object goes by its class."""
    named = function if hasattr(function, "__qualname__") else type(function)
    return f"{named.__module__}:{named.__qualname__}"


def check_arguments(function: UsersAlgorithm, name: str) -> None:
    try:
        with suppress(ValueError):  # Some compiled functions have no signature to check.
            inspect.signature(function).bind(*range(4))
    except TypeError:
        raise InputError(f"'{name}' has the wrong arguments. It must take (instance, stop, rng, params).") from None


def run(search: "Search", function: UsersAlgorithm, params: Mapping[str, Any]) -> None:
    import numpy as np

    from precast_cli.search.scans import running_search

    token = running_search.set(search)
    try:
        returned = function(search.instance, search.stop, search.rng, dict(params))
    finally:
        running_search.reset(token)
    try:
        sequence = np.array(search.instance.routes(returned), np.int32)
    except InputError as error:
        raise InvalidPlanError(f"The algorithm returned an invalid plan. {error}") from None
    value = search.score(sequence)
    if not search.holds_required(sequence) or search.scale.misses(value):
        raise InvalidPlanError("The algorithm returned an invalid plan. A required order is left out or late.")
    search.offer(sequence, value)
