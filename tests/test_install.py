"""The package as users install it, away from the checkout."""

import json
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from tests.builders import ROOT


@pytest.mark.slow
def test_the_wheel_works_from_a_read_only_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)

    def run(*command, **options):
        result = subprocess.run(command, cwd=tmp_path, text=True, capture_output=True, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout

    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert "precast_cli/configs/table4.yaml" in zipfile.ZipFile(wheel).namelist()

    environment = tmp_path / "environment"
    python, precast = environment / "bin/python", environment / "bin/precast"
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", "--no-deps", wheel)
    (site,) = environment.glob("lib/*/site-packages")
    # The libraries are borrowed, which needs no network. A path added this way brings no editable install with it.
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    assert run(python, "-c", "import precast_cli; print(precast_cli.__file__)").startswith(str(site))

    def contents():
        return {path: path.stat().st_mtime_ns for path in site.rglob("*")}

    before = contents()  # Root can write to a read-only folder, so the test also checks that nothing did.
    run("chmod", "-R", "a-w", site)
    try:
        assert "Table 4" in run(precast, "run", "quick", "--time-scale", "0.02")
        run(precast, "init", "plant")
        run(
            precast,
            "evaluate",
            "plant/orders.csv",
            "--plant",
            "plant/plant.yaml",
            "--sequence",
            "B301",
            "--out",
            "plan",
        )
        assert contents() == before
    finally:
        run("chmod", "-R", "u+w", site)
    assert (tmp_path / "results/quick/report/index.html").exists() and (tmp_path / "plan/plan.html").exists()
    head = run("git", "-C", ROOT, "rev-parse", "HEAD").strip() if (ROOT / ".git").exists() else None
    assert json.loads((tmp_path / "results/quick/study.json").read_text())["commit"] == head
