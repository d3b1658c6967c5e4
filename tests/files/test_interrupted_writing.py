"""A replanning into its own folder is stopped at every step in turn, and is raced by another."""

import errno
import itertools
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from precast_cli import evaluate, read_instance, replan
from precast_cli.cli import delivery
from precast_cli.outputs import folder as plan_folder
from precast_cli.outputs.view import PlanView
from precast_cli.support.errors import PrecastError
from tests.processes import PRECAST, finish

REPORT = b"order,done\nA,mould\n"
REPLAN = ["replan", "orders.csv", "--from", "plan", "--keep-sequence", "--no-reasons"]
STEPS = ("replace", "fsync", "unlink", "mkdir", "rmdir", "utime")  # Every change to the disk is next to one of these.


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class Rehearsal:
    """A folder with a plan and a filled-in report, and the replanning that is to replace them."""

    def __init__(self, book, folder, monkeypatch):
        instance = read_instance(book)
        plan = evaluate(instance)
        self.folder, self.view = folder, PlanView(replan(instance, plan, now=4, keep_sequence=True), {})
        plan_folder.write_plan(PlanView(plan, {}), folder)
        (folder / "progress.csv").write_bytes(REPORT)
        files = plan_folder._contents(self.view)
        monkeypatch.setattr(plan_folder, "_contents", lambda _: files)  # Made once, for speed and for equal bytes.
        monkeypatch.setattr(os, "fsync", lambda _: None)
        self.old = contents(folder)
        self.new = {name: each.encode() if isinstance(each, str) else each for name, each in files.items()}

    def reset(self):
        shutil.rmtree(self.folder)
        self.folder.mkdir()
        for name, content in self.old.items():
            (self.folder / name).write_bytes(content)

    def write(self, stop=None, at=()):
        """`stop` is called just before or just after the steps `at`. Returns whether the last of them was reached."""
        moments = itertools.count()

        def watched(real):
            def step(*arguments, **options):
                if next(moments) in at:
                    stop()
                result = real(*arguments, **options)
                if next(moments) in at:
                    stop()
                return result

            return step

        with pytest.MonkeyPatch.context() as patch:
            for name in STEPS:
                patch.setattr(os, name, watched(getattr(os, name)))
            try:
                plan_folder.write_plan(self.view, self.folder)
            except (KeyboardInterrupt, PrecastError):
                return True
        return next(moments) > max(at, default=0)

    def shown(self, folder=None):
        paths = (folder or self.folder).iterdir()
        return {path.name: path.read_bytes() for path in paths if path.is_file() and not path.name.startswith(".")}

    def is_old_plan_kept(self):
        return any(self.shown(kept) == self.old for kept in self.folder.glob("before-*"))

    def check_whole(self):
        assert self.shown() == self.old or (self.shown() == self.new and self.is_old_plan_kept())

    def check_nothing_is_lost(self):
        now = self.shown()
        assert now == self.old or self.is_old_plan_kept()
        assert all(content in (self.old.get(name), self.new[name]) for name, content in now.items())
        assert now["progress.csv"] == REPORT or now == self.new
        assert now["plan.json"] == self.old["plan.json"] or now | {"progress.csv": self.new["progress.csv"]} == self.new
        self.write()
        assert self.shown() == self.new and self.is_old_plan_kept() and not list(self.folder.rglob(".*"))


@pytest.fixture
def rehearsal(example, tmp_path, monkeypatch):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield Rehearsal(example, tmp_path / "plan", monkeypatch)
    signal.signal(signal.SIGINT, before)


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


def interruption():
    raise KeyboardInterrupt


def disk_fault():
    raise OSError(errno.EIO, "Input/output error")


@pytest.mark.slow
@pytest.mark.parametrize(("stop", "times"), [(ctrl_c, 1), (ctrl_c, 1000), (interruption, 1), (disk_fault, 1)])
def test_the_folder_is_all_old_or_all_new(rehearsal, stop, times):
    for moment in itertools.count():
        rehearsal.reset()
        if not rehearsal.write(stop, range(moment, moment + times)):
            break
        rehearsal.check_whole()
        if stop is ctrl_c and times == 1:
            assert not [path for path in rehearsal.folder.rglob(".*") if path.name != ".lock"]
    assert moment > 60


@pytest.mark.slow
@pytest.mark.parametrize("stop", [interruption, disk_fault])
def test_a_second_fault_while_the_first_is_undone_loses_nothing(rehearsal, stop):
    for moment in itertools.count():
        rehearsal.reset()
        if not rehearsal.write(stop, (moment, moment + 3)):
            break
        rehearsal.check_nothing_is_lost()
    assert moment > 60


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_killed_process_loses_nothing_and_blocks_nobody(rehearsal):
    for moment in itertools.count(0, 2):
        rehearsal.reset()
        if not (child := os.fork()):
            try:
                rehearsal.write(lambda: os.kill(os.getpid(), signal.SIGKILL), [moment])
            finally:
                os._exit(0)
        if not os.WIFSIGNALED(os.waitpid(child, 0)[1]):
            break
        rehearsal.check_nothing_is_lost()
    assert moment > 60


@pytest.mark.parametrize(("presses", "is_saved"), [(1, True), (2, False)])
def test_ctrl_c_while_the_files_are_made_waits_for_them_once(precast, example, monkeypatch, presses, is_saved):
    def interrupted(view, real=plan_folder._contents):
        for _ in range(presses):
            ctrl_c()
        return real(view)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(plan_folder, "_contents", interrupted)
    result = precast("evaluate", example, "--out", "plan", "--no-reasons", code=130)
    assert "Ctrl-C again" in result.stderr and "Total net revenue" in result.stdout
    assert Path("plan/plan.json").exists() == is_saved


@pytest.mark.slow
def test_of_two_replannings_at_once_one_is_set_aside(precast, example, tmp_path):
    precast("evaluate", example, "--out", "plan", "--no-reasons")
    first = contents(tmp_path / "plan")
    # Each waits for its book in a pipe, which it opens only after it has looked at the folder.
    pipes, processes = [tmp_path / f"{now}.csv" for now in (4, 5)], []
    for pipe in pipes:
        os.mkfifo(pipe)
        command = [*PRECAST, "replan", pipe, *REPLAN[2:], "--now", pipe.stem, "--out", "plan"]
        processes.append(subprocess.Popen(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
    with pipes[0].open("wb") as one, pipes[1].open("wb") as other:
        one.write(example.read_bytes())
        other.write(example.read_bytes())
    loser, winner = sorted(processes, key=lambda process: -process.wait())
    finish(winner)
    (aside,), (kept,) = Path("plan").glob("set-aside-*"), Path("plan").glob("before-*")
    assert f"this one is in {aside}" in finish(loser, code=1)
    nows = [json.loads((folder / "plan.json").read_text())["now"] for folder in (Path("plan"), aside)]
    assert nows == [int(pipes[processes.index(each)].stem) for each in (winner, loser)]
    assert contents(kept) == first


@pytest.mark.parametrize(
    ("edited", "out"), [("plan/plan.json", "other"), ("orders.csv", "plan"), ("plan/progress.csv", "plan")]
)
def test_a_file_that_changes_during_the_search_is_named(precast, example, monkeypatch, edited, out):
    def meanwhile(self, plan, limits=None, real=delivery.Delivery.deliver):
        with open(edited, "a") as file:
            file.write("\n")
        real(self, plan, limits)

    precast("evaluate", example, "--out", "plan", "--no-reasons")
    assert "changed while" not in precast(*REPLAN, "--now", 2, "--out", out).stderr
    monkeypatch.setattr(delivery.Delivery, "deliver", meanwhile)
    assert f"{edited} changed while this plan was being made" in precast(*REPLAN, "--now", 4, "--out", out).stderr
