import json

import pytest
import yaml

from precast_cli.study.workers.job import Outcome
from precast_cli.study.workers.worker import result_of
from tests.processes import Lab


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


class Desk:
    """Studies whose runs are done in this process, which is far quicker than starting a worker."""

    def __init__(self, precast, folder):
        self.precast, self.folder, self.jobs = precast, folder, []

    def execute(self, jobs, workers):
        for number, job in enumerate(jobs):
            self.jobs.append(job)
            yield number, Outcome(result_of(job))

    def run(self, *options, name="study", command="run", code=0, **keys):
        """Afterwards, `jobs` has only this command's."""
        usual = {"instances": {"sizes": [9], "count": 2}, "algorithms": ["HIG_LS2"], "stop": {"iterations": 2}}
        config = {key: value for key, value in (usual | keys).items() if value is not None}
        (self.folder / f"{name}.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        self.jobs.clear()
        return self.precast(command, f"{name}.yaml", "--no-report", *options, code=code)

    def lines(self, name="study"):
        return [json.loads(line) for line in (self.folder / f"results/{name}/runs.jsonl").read_text().splitlines()]

    def results(self, name="study"):
        fields = "setting", "instance", "algorithm", "repetition", "seed", "tnr", "sequence"
        return sorted(json.dumps([line[field] for field in fields], sort_keys=True) for line in self.lines(name))

    def files(self, name="study"):
        paths = (self.folder / "results" / name).rglob("*")
        return {path: path.is_file() and (path.read_bytes(), path.stat().st_mtime_ns) for path in paths}


@pytest.fixture
def desk(precast, tmp_path, monkeypatch):
    desk = Desk(precast, tmp_path)
    for module in ("api.studies", "api.verification", "study.workers.local"):
        monkeypatch.setattr(f"precast_cli.{module}.run_locally", desk.execute)
    return desk
