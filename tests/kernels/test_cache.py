import shutil

import pytest

from precast_cli.kernels import jit
from tests.builders import ROOT


@pytest.fixture
def package(tmp_path, monkeypatch):
    copy = shutil.copytree(ROOT / "precast_cli", tmp_path / "precast_cli", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(jit, "__file__", str(copy / "kernels/jit.py"))
    monkeypatch.setenv("PRECAST_CACHE_DIR", str(tmp_path / "cache"))
    return copy


def test_the_cache_skips_a_folder_it_cannot_use(package, tmp_path, monkeypatch):
    (tmp_path / "cache").touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    assert jit.cache_folder.__wrapped__().parent == tmp_path / "home/precast"


def test_the_cache_follows_every_compiled_source_and_no_other(package):
    def edit(path):
        before = jit.cache_folder.__wrapped__()
        path.write_text(path.read_text() + "\n")
        return jit.cache_folder.__wrapped__() != before

    compiled = [*package.glob("kernels/*.py"), *package.rglob("*_kernels.py"), package / "model/calendar.py"]
    assert package / "algorithms/published/move_kernels.py" in compiled
    assert all(map(edit, compiled))
    assert not edit(package / "algorithms/published/hig.py")
