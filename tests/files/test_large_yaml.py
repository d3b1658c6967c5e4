"""A large YAML file goes to libyaml, if that is installed. It must mean the same, and fail in the same words."""

import pytest

from precast_cli.files import yaml_file
from precast_cli.files.yaml_file import Document, read_yaml
from precast_cli.support.errors import InputError
from tests.builders import ROOT

TEXTS = [
    *(path.read_text("utf-8") for path in sorted(ROOT.glob("examples/*/plant.yaml"))),
    "a: [null, 'null', ~, '', 07:00-12:00]\nb: |\n  null\nc:\nparams: {x: 1, y: '1'}",
    "a: &x {b: 1}\nc: {<<: *x, d: 2}",
    'a: "\\ud83d\\ude00"',
    "a: \ud83d",
    "a: [1,\t2]",
    "a: [1, 2\nb: 3",
    "a: 1\na: 2",
    "a: 1\n---\nb: 2",
    "a: *nothing",
    "a: &x [*x]",
    "a: " + "[" * 100,
]


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_size_changes_no_result_and_no_error(text, monkeypatch):
    def outcome():
        try:
            return read_yaml(Document(text, "plant"))
        except InputError as error:
            return str(error)

    as_small = outcome()
    monkeypatch.setattr(yaml_file, "LARGE_FROM", 0)
    assert outcome() == as_small
