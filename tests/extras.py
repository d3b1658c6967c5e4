"""A pytest plugin: a test that asks for CPSAT is skipped where OR-Tools is not installed."""

import os
import sys
from importlib.util import find_spec

import pytest


@pytest.fixture(autouse=find_spec("ortools") is None)
def skip_without_or_tools(monkeypatch):
    def find_or_skip(module):
        # In CI, its absence is a failure on every Python that it is published for.
        is_expected = os.environ.get("PRECAST_CI") and sys.version_info < (3, 15)
        return find_spec(module) or (pytest.fail if is_expected else pytest.skip)(f"needs {module}")

    monkeypatch.setattr("precast_cli.algorithms.registry.find_spec", find_or_skip)
