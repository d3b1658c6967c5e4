"""A study's page, and the files of its figures."""

from base64 import b64encode

from precast_cli.report.contents import Contents
from precast_cli.report.figures.catalogue import pictures_of
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.taguchi import config_lines
from precast_cli.report.protocol import design_of, entrants_of
from precast_cli.report.terms import explained, terms_of
from precast_cli.support.pages import render
from precast_cli.support.wording import counted, duration


def page_and_figures(results: Results, contents: Contents) -> dict[str, str | bytes]:
    """By file name. The page holds a copy of each figure, so that it can be read without the other files."""
    pictures = {picture.name: picture for picture in pictures_of(results, contents)}
    page = render(
        "report.html",
        results=results,
        contents=contents,
        pictures=pictures,
        embedded={name: b64encode(picture.png).decode() for name, picture in pictures.items()},
        terms=explained(terms_of(results, contents, contents.tables)),
        cpus=sorted(set(results.runs["cpu"].dropna())) or [results.manifest.cpu],
        config_lines=config_lines(contents.effects) if contents.effects else "",
        entrants=entrants_of(results),
        design=design_of(results),
        counted=counted,
        duration=duration,
    )
    images = {f"{name}.{kind}": getattr(each, kind) for name, each in pictures.items() for kind in ("png", "pdf")}
    return {"index.html": page, **images}
