"""Bringing a study's folder into line with the config that is about to run."""

import logging
from collections.abc import Callable
from pathlib import Path

from precast_cli.files.atomic import write_files
from precast_cli.study.folder import keeping, store
from precast_cli.study.folder.inputs import CONFIG, Copies, in_writing_order
from precast_cli.study.folder.manifest import FILE_NAME, Manifest, read_manifest
from precast_cli.study.folder.outdated import describe_outdated
from precast_cli.support.wording import counted

log = logging.getLogger("precast")

_CLOCK_SLACK_SECONDS = 5  # A copy or a checkout writes a folder's files in any order.


def warn_of_outdated(manifest: Manifest, folder: Path, stored: store.Stored, prunes: bool = False) -> bool:
    """Say which stored runs will not count, and return whether any of them count now."""
    before = read_manifest(folder) if (folder / FILE_NAME).exists() else manifest
    keys = {run.key for run in manifest.runs}
    losing = {
        run.key: stored.records[run.key] for run in before.runs if run.key in stored.records and run.key not in keys
    }
    if losing:
        same_scale = before.time_scale == manifest.time_scale
        options = "" if same_scale else f"give --time-scale {before.time_scale:.9g}, as before, or "
        log.warning(
            f"This leaves {counted(len(losing), 'finished run')} in {folder} outdated: "
            f"{'; '.join(describe_outdated(losing, manifest.runs))}. To keep them in the tables, stop now and "
            f"{options}give this study a folder of its own with --name. Either way, no run is deleted."
        )
    others = {key: record for key, record in stored.records.items() if key not in losing}
    if outdated := describe_outdated(others, manifest.runs):
        fate = (
            f" They stay in {store.RUNS}, count in no table, and come back if the config does. "
            "--prune moves them to a file of their own."
        )
        log.warning(f"Some stored runs are outdated: {'; '.join(outdated)}.{'' if prunes else fate}")
    return bool(losing)


def warn_of_restored(manifest: Manifest, restored: dict[str, store.Record]) -> None:
    """Runs count only under the config and the time scale that made them."""
    if outdated := describe_outdated(restored, manifest.runs):
        log.warning(
            f"Some restored runs count in no table: {'; '.join(outdated)}. "
            "Run their own config, with its --time-scale, to make them count."
        )


def keep_last_report(folder: Path, write_report: Callable[[Path, bool], None]) -> None:
    """Set the report of the runs that count now aside, after writing it if it is absent or behind."""
    table, runs = folder / keeping.REPORT / "arpd.csv", folder / store.RUNS
    if not table.exists() or table.stat().st_mtime + _CLOCK_SLACK_SECONDS < runs.stat().st_mtime:
        write_report(folder, not table.with_name("index.html").exists())  # Tables only, unless it had a page.
    kept = keeping.dated(folder, keeping.REPORT)
    keeping.keep_report(folder, kept)
    log.warning(f"Their report and config are kept in {kept}.")


def save_design(manifest: Manifest, copies: Copies, folder: Path, has_work: bool, source: Path | None) -> None:
    if (
        not has_work and (folder / FILE_NAME).exists()
    ):  # The machine and versions on record stay those that did the runs.
        manifest = manifest.model_copy(update=read_manifest(folder).model_dump(include={"versions", "commit", "cpu"}))
    files = in_writing_order(folder, copies, manifest)
    changed = {path: content for path, content in files.items() if not path.exists() or path.read_bytes() != content}
    config = folder / CONFIG
    if config in changed and source and config.exists() and config.samefile(source):
        # The user's own words and comments are safe before the config is replaced.
        changed = {keeping.dated(folder, "config", ".yaml"): config.read_bytes()} | changed
    write_files(changed)


def rename_runs(manifest: Manifest, folder: Path, stored: store.Stored) -> None:
    if renamed := store.renamed(manifest.runs, stored.records):
        stored.records |= renamed
        store.rewrite(folder / store.RUNS, stored)
