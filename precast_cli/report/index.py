"""One page for a folder of studies."""

import logging
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from precast_cli.files.atomic import write_files
from precast_cli.report.build import Report
from precast_cli.report.claims.tables import in_brief
from precast_cli.study.folder.keeping import REPORT
from precast_cli.support.pages import render
from precast_cli.support.wording import duration

log = logging.getLogger("precast")

_OURS = b'<meta name="generator" content="precast">'


def write_index(folder: Path, reports: Sequence[Report]) -> None:
    path = folder / "index.html"
    if path.exists() and _OURS not in path.read_bytes():
        log.warning(f"{path} is not precast's, so it is left alone. Rename it to get an index of the studies there.")
        return
    links = [f"{quote(report.folder.name)}/{REPORT}/index.html" for report in reports]
    page = render("index.html", studies=list(zip(reports, links, strict=True)), in_brief=in_brief, duration=duration)
    write_files({path: page})
    log.info(f"Wrote an index of the studies to {path}")
