import shutil

from precast_cli.kernels import jit


def test_the_cache_follows_the_sources_and_skips_a_folder_it_cannot_use(tmp_path, monkeypatch):
    sources = shutil.copytree(jit.Path(jit.__file__).parent, tmp_path / "kernels")
    (tmp_path / "a-file").touch()
    monkeypatch.setattr(jit, "__file__", str(sources / "jit.py"))
    monkeypatch.setenv("PRECAST_CACHE_DIR", str(tmp_path / "a-file/cache"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    first = jit.cache_folder.__wrapped__()
    assert first.parent == tmp_path / "home/precast" and first == jit.cache_folder.__wrapped__()
    with (sources / "step.py").open("a") as file:
        file.write("\n")
    assert jit.cache_folder.__wrapped__() != first
