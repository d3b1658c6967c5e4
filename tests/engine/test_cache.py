import errno
import os
import re
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest

from precast_cli import Stop, evaluate, generate
from precast_cli.engine.alone import fill_last_ready
from precast_cli.engine.compiling import jit, warming
from precast_cli.search.run import Search
from tests.builders import ROOT
from tests.processes import PRECAST


@pytest.fixture
def package(tmp_path, monkeypatch):
    copy = shutil.copytree(ROOT / "precast_cli", tmp_path / "precast_cli", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(jit, "__file__", str(copy / "engine/compiling/jit.py"))
    monkeypatch.setenv("PRECAST_CACHE_DIR", str(tmp_path / "cache"))
    return copy


def test_the_cache_skips_a_folder_it_cannot_use(package, tmp_path, monkeypatch):
    (tmp_path / "cache").touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    assert jit.cache_folder.__wrapped__().parent == tmp_path / "home/precast"


@pytest.mark.slow
def test_the_cache_follows_every_compiled_source_and_no_other(package):
    def edit(path):
        before = jit.cache_folder.__wrapped__()
        path.write_text(path.read_text() + "\n")
        return jit.cache_folder.__wrapped__() != before

    compiled = [*package.glob("engine/**/*.py"), *package.rglob("*_kernels.py"), package / "model/calendar.py"]
    assert package / "algorithms/published/move_kernels.py" in compiled
    assert all(map(edit, compiled))
    assert not edit(package / "algorithms/published/hig.py")


def add_one(number: "int") -> int:
    return number + 1


@pytest.fixture
def new_run(tmp_path, monkeypatch):
    """Compile or load a small kernel as a new process would. Says whether it came from the cache."""
    monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path)

    def run():
        kernel = jit.entry(add_one)
        warming.compile_entries([kernel], {"int": 0})
        assert kernel(1) == 2
        return bool(kernel.stats.cache_hits)

    return run


@pytest.mark.skipif(not jit.USES_INTERNALS, reason="Numba's own cache has no checksums")
@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:200], lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:]]
)
def test_a_damaged_cache_is_rebuilt(new_run, tmp_path, damage):
    assert [new_run(), new_run()] == [False, True]
    (file,) = tmp_path.rglob("*.nb?")
    file.write_bytes(damage(file.read_bytes()))
    assert [new_run(), new_run()] == [False, True]


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks(new_run, monkeypatch, code):
    def flock(*_):
        raise OSError(code, "no locks here")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    assert [new_run(), new_run()] == [False, True]


@pytest.mark.slow
def test_a_second_process_fills_the_cache(tmp_path, monkeypatch):
    folder = tmp_path / jit.cache_folder().name
    monkeypatch.setattr(jit, "cache_folder", lambda: folder)
    arguments = Search(generate(3, 1, 1), Stop(), 0).tables, 0, np.zeros((2, 2), np.int64)
    with warming._second_process({fill_last_ready: tuple(map(numba.typeof, arguments))}) as process:
        assert process.wait(120) == 0
    assert [file.name.split("-")[0] for file in folder.glob("*.nbc")] == ["fill_last_ready"]


@pytest.mark.slow
def test_another_version_of_numba_gets_its_own_compiler_and_the_same_score(tmp_path):
    program = """
import numba
numba.version_info = (0, 1, 0)
import sys, precast_cli
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
search = Search(precast_cli.generate(12, 1, 1), Stop(), 1)
print(float(search.scale.tnr(search.score(search.first_routes))))
print("precast_cli.engine.compiling.internals" in sys.modules)
"""
    settings = os.environ | {"PRECAST_CACHE_DIR": str(tmp_path)}
    printed = subprocess.run([sys.executable, "-c", program], env=settings, capture_output=True, text=True, check=True)
    assert printed.stdout.split() == [str(evaluate(generate(12, 1, 1)).tnr), "False"]


def test_the_pinned_numba_is_the_one_that_our_compiler_knows():
    assert "\nnumba=={}.{}.".format(*jit.KNOWN_NUMBA) in (ROOT / "constraints.txt").read_text()


def test_only_the_internals_touch_numbas_private_parts():
    private = re.compile(r"numba\.core(?! import event\n)|_nrt|_cache_file")
    sources = (ROOT / "precast_cli").rglob("*.py")
    assert {path.parent.name for path in sources if private.search(path.read_text())} == {"internals"}


def test_a_disabled_compiler_is_named_without_a_traceback(example):
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([*PRECAST, "solve", example], env=settings, capture_output=True, text=True)
    assert done.returncode == 2 and "NUMBA_DISABLE_JIT is set" in done.stderr and "Traceback" not in done.stderr


def test_a_free_threaded_python_has_a_cache_of_its_own(monkeypatch, tmp_path):
    monkeypatch.setenv("PRECAST_CACHE_DIR", str(tmp_path))
    usual = jit.cache_folder.__wrapped__()
    monkeypatch.setattr(sys, "abiflags", "t", raising=False)
    assert jit.cache_folder.__wrapped__() != usual
