"""A folder's lock, held by real processes, on file systems with and without `flock`."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from precast_cli.files import locks
from precast_cli.files.locks import locked
from precast_cli.support.errors import InputError

HOLDER = """
import fcntl, socket, sys
from pathlib import Path

def refuse(*_):
    raise OSError(int(sys.argv[2]), "no locks here")

if int(sys.argv[2]):
    fcntl.flock = refuse
if sys.argv[3]:
    socket.gethostname = lambda: sys.argv[3]

from precast_cli.files import locks

locks.LEASE_SECONDS = 0.6
with locks.locked(Path(sys.argv[1]), "nobody"):
    print("held", flush=True)
    sys.stdin.read()
"""


@pytest.mark.slow
@pytest.mark.parametrize(("fault", "host"), [(0, ""), (errno.ENOSYS, ""), (errno.ENOLCK, "another-computer")])
def test_a_lock_keeps_others_out_until_its_holder_is_killed(tmp_path, monkeypatch, fault, host):
    def refuse(*_):
        raise OSError(fault, "no locks here")

    if fault:
        monkeypatch.setattr("fcntl.flock", refuse)
    monkeypatch.setattr(locks, "LEASE_SECONDS", 0.6)
    command = [sys.executable, "-c", HOLDER, tmp_path, str(fault), host]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"held\n"
        if not host:  # A busy machine could keep the holder from renewing so short a lease.
            monkeypatch.setattr(
                locks, "_lease", lambda path, _: locks.SoftFileLease(path, lease_duration=0.6, timeout=0.3)
            )
            with pytest.raises(InputError, match="is in use by another run"), locked(tmp_path, "another run"):
                pass
        holder.kill()
    assert os.listdir(tmp_path)
    with locked(tmp_path, "another run"):
        pass
    assert not os.listdir(tmp_path)


def test_those_who_wait_take_turns(tmp_path, monkeypatch):
    def add_one(_):
        with locked(tmp_path, "another run", wait=300):
            count.write_text(str(int(count.read_text()) + 1))

    monkeypatch.setattr(locks, "_POLL_SECONDS", 0)
    count = tmp_path / "count"
    count.write_text("0")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add_one, range(200)))
    assert count.read_text() == "200"
    assert os.listdir(tmp_path) == ["count"]
