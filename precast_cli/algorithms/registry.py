"""Algorithms by name. Their modules are imported only when they run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any, NamedTuple

from pydantic import ValidationError

from precast_cli.algorithms.exact.params import ExactParams
from precast_cli.algorithms.published.params import HgaParams, HigParams, MixedHigParams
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
    is_parallel: bool = False
    seeks_proof: bool = False
    takes_format_2: bool = False  # If not, it takes a format 2 instance only if that uses none of its features.
    max_orders: int = MAX_ORDERS
    extra: Extra | None = None
    revision: int = 1  # Part of a stored run's identity. Raise it with any change to what the algorithm does.


def _hig(local_search: str, params: type[Params] = HigParams, enumerates: bool = False, **defaults: float) -> Algorithm:
    return Algorithm("published.hig", params, {"local_search": local_search, "enumerates": enumerates}, defaults)


def _hga(local_search: str, **defaults: float) -> Algorithm:
    return Algorithm("published.hga", HgaParams, {"local_search": local_search}, defaults, revision=2)


# Defaults are part of a stored run's identity, so they change only with a revision. The HGAs' are those of the config
# table4, and the HIGs' those of table4-annealed.
ALGORITHMS = {
    "AUTO": Algorithm("auto.solver", Params, is_parallel=True, takes_format_2=True, revision=2),
    "EXACT": Algorithm("exact.solver", ExactParams, seeks_proof=True, takes_format_2=True, revision=2),
    "CPSAT": Algorithm(
        "cpsat.solver",
        Params,
        is_parallel=True,
        seeks_proof=True,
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
    if instance.features and not ALGORITHMS[name].takes_format_2:
        able = " or ".join(other for other, entry in ALGORITHMS.items() if entry.takes_format_2)
        features = ", ".join(f"'{feature}'" for feature in instance.features)
        raise InputError(f"{name} cannot plan with {features}, which {instance.name or 'the book'} uses. Use {able}.")


def resolve_params(name: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Every parameter's checked value, defaults included."""
    if is_users(name):
        return dict(given)
    algorithm = ALGORITHMS[name]
    try:
        return algorithm.params.model_validate({**algorithm.defaults, **given}).model_dump()
    except ValidationError as error:
        raise InputError(*problems_of(error, algorithm.params, f"{name} parameter")) from None


def is_repeatable(name: str) -> bool:
    """Whether a seed and a budget in evaluations give the same plan on every machine. A user's must use `Scans`."""
    return is_users(name) or ALGORITHMS[name].module.startswith("published.")
