import gc
import logging
import signal
import sys

import pytest
from click.testing import CliRunner

from precast_cli.cli import main
from tests.builders import WORKED_EXAMPLE


@pytest.fixture
def precast(tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder, and check its exit code."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", list(sys.path))
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def invoke(*arguments, code=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    yield invoke
    for number, handler in handlers.items():
        signal.signal(number, handler)
    logging.getLogger("precast").handlers = []
    gc.enable()


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def example(write):
    return write("orders.csv", WORKED_EXAMPLE)
