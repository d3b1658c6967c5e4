import io
import json

import pytest
from PIL import Image

from precast_cli.report.measures.results import Results
from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.folder import store


@pytest.fixture
def made_up(tmp_path):
    """A study's folder whose runs come from `outcome(run)`: a TNR, a dict of fields, or None for a missing run."""

    def make(algorithms, outcome, sizes=(20, 50), count=10, repetitions=3, stop=None, folder="", **keys):
        config = {
            "algorithms": algorithms,
            "instances": {"sizes": list(sizes), "count": count},
            "repetitions": repetitions,
        }
        (tmp_path / "made-up.yaml").write_text(json.dumps(config | keys | {"stop": stop or {"seconds": 1}}))
        manifest = design_experiment(tmp_path / "made-up.yaml", tunes="levels" in str(algorithms)).manifest
        (study := tmp_path / folder).mkdir(parents=True, exist_ok=True)
        (study / "study.json").write_text(manifest.as_json())
        with (study / store.RUNS).open("w") as file:
            for run in manifest.runs:
                if (fields := outcome(run)) is not None:
                    fields = fields if isinstance(fields, dict) else {"tnr": fields}
                    usual = {
                        "seconds": 1,
                        "iterations": 1,
                        "evaluations": 1,
                        "trace": [[0.01, fields["tnr"]]],
                        "cpu": "one",
                    }
                    print(json.dumps(store.names_of(run) | usual | fields | {"key": run.key}), file=file)
        return Results.load(study)

    return make


@pytest.fixture
def blank_figures(monkeypatch):
    """Drawing takes most of a report's time, so tests of the rest get an empty picture of a figure's width."""
    Image.new("1", (1170, 100)).save(png := io.BytesIO(), "png")
    monkeypatch.setattr("precast_cli.report.figures.catalogue.as_png_and_pdf", lambda draw: (png.getvalue(), b"%PDF"))
