"""A set of files is written whole or not at all. A held file is simulated by what Windows raises for one."""

import errno
import os
from pathlib import Path

import pytest

from precast_cli.files.atomic import check_outputs, write_files
from precast_cli.outputs.folder import NAMES
from precast_cli.support.errors import PrecastError


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fail_to_replace(monkeypatch, fails, error=None):
    def replace(source, target, real=os.replace):
        if fails(Path(source), Path(target)):
            raise error or PermissionError(errno.EACCES, "Access is denied")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)


@pytest.mark.parametrize("held", [name for name in NAMES if name != "pieces.csv"])
def test_a_held_file_leaves_the_old_set_and_is_named(precast, example, tmp_path, monkeypatch, held):
    precast("evaluate", example, "--out", "plan", "--no-reasons")
    (tmp_path / "plan" / ("plan.csv" if held == "plan.json" else "plan.json")).unlink()
    before = contents(tmp_path / "plan")
    fail_to_replace(monkeypatch, lambda _, target: target.name == held)
    result = precast("evaluate", example, "--sequence", "B", "--out", "plan", "--no-reasons", code=1)
    assert f"Close {held}" in result.stderr and "Total net revenue" in result.stdout
    assert contents(tmp_path / "plan") == before


def test_ctrl_c_between_two_files_leaves_the_old_set(write, tmp_path, monkeypatch):
    files = [write(name, "old") for name in "ab"]
    fail_to_replace(monkeypatch, lambda _, target: target.name == "b", KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_files(dict.fromkeys(files, "new"))
    assert contents(tmp_path) == {"a": b"old", "b": b"old"}


def test_a_set_that_cannot_be_put_back_is_not_called_intact(write, tmp_path, monkeypatch):
    files = [write(name, "old") for name in "ab"]
    fail_to_replace(monkeypatch, lambda source, target: target.name == "b" or source.suffix == ".old")
    with pytest.raises(PrecastError, match=r"nor undo it.*The old a is \.a\.\d+\.old"):
        write_files(dict.fromkeys(files, "new"))
    assert sorted(contents(tmp_path).values()) == [b"new", b"old", b"old"]


def test_a_held_file_is_named_before_the_search(write, monkeypatch, caplog):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    path = write("plan.xlsx", "old")
    check_outputs([path])
    assert not caplog.text
    monkeypatch.setattr(Path, "open", refuse)
    check_outputs([path])
    assert "plan.xlsx is open in another program" in caplog.text
