"""Every public name has a full docstring, and its examples run."""

import dataclasses
import doctest
import enum
import inspect
import re
import typing
from pathlib import Path

import pytest

import precast_cli

PUBLIC = {name: getattr(precast_cli, name) for name in precast_cli.__all__ if name != "__version__"}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
RECORDS = [name for name, value in PUBLIC.items() if dataclasses.is_dataclass(value) or hasattr(value, "_fields")]


def headings(value):
    return set(re.findall(r"^(\w+)\n-+$", inspect.getdoc(value), re.M))


def entries(value):
    """The names that begin a line, alone or in a list."""
    lines = re.findall(r"^\**(\w+(?:, \w+)*)(?: :.*)?$", inspect.getdoc(value), re.M)
    return {name for line in lines for name in line.split(", ")}


def field_names(record):
    names = getattr(record, "_fields", None) or [field.name for field in dataclasses.fields(record)]
    return {name for name in names if not name.startswith("_")}


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if ">>>" in (value.__doc__ or "")])
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(PUBLIC[name], name, globs={name: PUBLIC[name]}):
        runner.run(test)
    assert runner.tries and not runner.failures


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_each_parameter(name):
    assert headings(PUBLIC[name]) >= {"Parameters", "Returns", "Raises", "Examples"}
    assert entries(PUBLIC[name]) >= set(inspect.signature(PUBLIC[name]).parameters)


@pytest.mark.parametrize("name", RECORDS)
def test_a_class_explains_each_attribute(name):
    assert "Attributes" in headings(PUBLIC[name]) and entries(PUBLIC[name]) >= field_names(PUBLIC[name])


def types_in(hint):
    yield hint
    for argument in typing.get_args(hint):
        yield from types_in(argument)


def test_the_types_that_a_plant_a_plan_and_a_quote_hand_out_are_public():
    for name in set(RECORDS) - {"Instance", "Study"}:
        for kind in (each for hint in typing.get_type_hints(PUBLIC[name]).values() for each in types_in(hint)):
            if getattr(kind, "__module__", "").startswith("precast_cli"):
                assert PUBLIC.get(kind.__name__) is kind
            if isinstance(kind, enum.EnumType):
                assert entries(kind) >= set(kind.__members__)
    assert (Path(precast_cli.__file__).parent / "py.typed").is_file()
