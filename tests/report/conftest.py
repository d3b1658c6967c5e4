import json

import pytest

from precast_cli.report.measures.results import Results
from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.folder import store


@pytest.fixture
def made_up(tmp_path):
    """A study's folder whose runs come from `outcome(run)`: a TNR, a dict of fields, or None for a missing run."""

    def make(algorithms, outcome, sizes=(20, 50), count=10, repetitions=3, stop=None, **keys):
        config = {
            "algorithms": algorithms,
            "instances": {"sizes": list(sizes), "count": count},
            "repetitions": repetitions,
        }
        (tmp_path / "made-up.yaml").write_text(json.dumps(config | keys | {"stop": stop or {"seconds": 1}}))
        manifest = design_experiment(tmp_path / "made-up.yaml", tunes="levels" in str(algorithms)).manifest
        (tmp_path / "study.json").write_text(manifest.as_json())
        with (tmp_path / store.RUNS).open("w") as file:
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
        return Results.load(tmp_path)

    return make
