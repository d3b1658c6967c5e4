"""Algorithms by name. Their modules are imported only when they run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any, NamedTuple

from pydantic import ValidationError

from precast_cli.algorithms.exact.params import ExactParams
from precast_cli.algorithms.published.params import AnyHgaParams, AnyHigParams, HgaParams, HigParams, MixedHigParams
from precast_cli.model.instance import Instance
from precast_cli.model.limits import MAX_ORDERS
from precast_cli.search.params import Params
from precast_cli.support.errors import InputError, suggest
from precast_cli.support.validation import problems_of
from precast_cli.support.wording import command_line


class Extra(NamedTuple):
    """A library that is installed only on request."""

    name: str
    library: str
    module: str


@dataclass(frozen=True)
class Algorithm:
    """`module` has `prepare(search)`, which compiles, and `run(search, params, **variant)`."""

    module: str
    params: type[Params]
    variant: Mapping[str, Any] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    case_of: tuple[str, str] | None = None  # The algorithm that it is a named case of, and its local search.
    is_parallel: bool = False
    seeks_proof: bool = False
    is_repeatable: bool = False  # Whether a seed and a budget in evaluations give the same plan on every machine.
    counts_evaluations: bool = True
    takes_any_plant: bool = True  # If not, it takes only instances that have none of `Instance.features`.
    max_orders: int = MAX_ORDERS
    extra: Extra | None = None
    revision: int = 1  # Part of a stored run's identity. Raise it with any change to what the algorithm does.


def _hig(local_search: str, params: type[Params] = HigParams, enumerates: bool = False, **defaults: float) -> Algorithm:
    variant = {"enumerates": enumerates}
    return Algorithm("published.hig", params, variant, defaults, ("HIG", local_search), is_repeatable=True)


def _hga(local_search: str, **defaults: float) -> Algorithm:
    return Algorithm("published.hga", HgaParams, {}, defaults, ("HGA", local_search), is_repeatable=True, revision=2)


# Runs stored before these parameters existed lack them, so at their defaults they are no part of a run's identity.
_LATER_PARAMETERS = ("start", "rejected", "searches")

# Defaults are part of a stored run's identity, so they change only with a revision. The HGAs' are those of the config
# table4, and the HIGs' those of table4-annealed.
ALGORITHMS = {
    "AUTO": Algorithm("auto.solver", Params, is_parallel=True, revision=4),
    "EXACT": Algorithm("exact.solver", ExactParams, seeks_proof=True, revision=4),
    "CPSAT": Algorithm(
        "cpsat.solver",
        Params,
        is_parallel=True,
        seeks_proof=True,
        counts_evaluations=False,
        takes_any_plant=False,
        max_orders=500,
        extra=Extra("cpsat", "OR-Tools", "ortools"),
    ),
    "HIG_VNA": _hig("VNA", destroy=8),
    "HIG_LS1": _hig("LS1"),
    "HIG_LS2": _hig("LS2"),
    "HIG_LS3": _hig("LS3", MixedHigParams),
    "HIG_ENUM": _hig("VNA", enumerates=True, destroy=8),
    "HGA_LS2": _hga("LS2"),
    "HGA_VNA": _hga("VNA", population=6, mutation_rate=0.8),
    "HIG": Algorithm("published.hig", AnyHigParams, is_repeatable=True),
    "HGA": Algorithm("published.hga", AnyHgaParams, is_repeatable=True),
}


def is_users(name: str) -> bool:
    return ":" in name


def canonical_name(name: str) -> str:
    """A built-in's name in any letter case, or `module:function` as it is."""
    if is_users(name):
        return name.strip()
    canonical = name.strip().upper().replace("-", "_")
    if canonical not in ALGORITHMS:
        raise InputError(f"unknown algorithm '{name}'. {suggest(name, ALGORITHMS)} Your own is named module:function.")
    return canonical


def revision_of(name: str) -> int:
    return ALGORITHMS[name].revision if name in ALGORITHMS else 1


def check_installed(name: str) -> None:
    if name in ALGORITHMS and (extra := ALGORITHMS[name].extra) and find_spec(extra.module) is None:
        command = command_line(["pip", "install", f".[{extra.name}]"])
        raise InputError(f"{name} needs {extra.library}. Install it from the project's folder with: {command}")


def check_instance_for(name: str, instance: Instance) -> None:
    if name not in ALGORITHMS:
        return
    if len(instance) > (limit := ALGORITHMS[name].max_orders):
        raise InputError(f"{name} has a limit of {limit:,} orders, and a book has {len(instance):,}. Use AUTO for it.")
    if not ALGORITHMS[name].takes_any_plant and instance.features:
        features = ", ".join(f"'{feature}'" for feature in instance.features)
        raise InputError(f"{name} cannot plan with {features}, which {instance.name or 'the book'} uses. Use EXACT.")


def check_counts_evaluations(name: str) -> None:
    if name in ALGORITHMS and not ALGORITHMS[name].counts_evaluations:
        raise InputError(f"{name} does not count evaluations. Give it a limit of its own, in seconds or iterations.")


def resolve_params(name: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The checked values that make up a run's identity, defaults included."""
    if is_users(name):
        return dict(given)
    algorithm = ALGORITHMS[name]
    # HIG and HGA have the defaults of the named case with the same local search.
    case = ALGORITHMS.get(f"{name}_{str(given.get('local_search', 'VNA')).strip().upper()}", algorithm)
    try:
        values = algorithm.params.model_validate({**case.defaults, **given}).model_dump()
    except ValidationError as error:
        raise InputError(*problems_of(error, algorithm.params, f"{name} parameter")) from None
    fields = algorithm.params.model_fields
    return {key: value for key, value in values.items() if key not in _LATER_PARAMETERS or value != fields[key].default}


def params_for_run(name: str, given: Mapping[str, Any]) -> Params:
    """What a built-in algorithm's `run` takes."""
    resolved, case_of = resolve_params(name, given), ALGORITHMS[name].case_of
    if case_of is None:
        return ALGORITHMS[name].params(**resolved)
    return ALGORITHMS[case_of[0]].params.model_validate({**resolved, "local_search": case_of[1]})


def is_repeatable(name: str) -> bool:
    """Whether a seed and a budget in evaluations give the same plan on every machine. A user's must use `Scans`."""
    return is_users(name) or ALGORITHMS[name].is_repeatable
