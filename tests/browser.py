"""Real Chromium, with no network."""

import os
import re
import shutil
from contextlib import contextmanager
from html import unescape
from pathlib import Path
from urllib.parse import unquote

import pytest
from playwright.sync_api import sync_playwright


def need(*programs):
    """The first of these on PATH. CI installs them, so there their absence is a failure."""
    if found := next(filter(None, map(shutil.which, programs)), None):
        return found
    (pytest.fail if os.environ.get("PRECAST_CI") else pytest.skip)(f"needs {programs[0]}")


@contextmanager
def opened(path, width=1300, scripts=True):
    """The page, which must load without an error or a request for anything outside its folder."""
    chromium, troubles = need("chromium", "chromium-browser", "google-chrome"), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": width, "height": 900}, java_script_enabled=scripts)
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("dialog", lambda dialog: troubles.append(dialog.message) or dialog.dismiss())
        page.on(
            "request",
            lambda request: request.url.startswith(("data:", path.parent.as_uri())) or troubles.append(request.url),
        )
        page.goto(path.as_uri())
        yield page
    assert not troubles


def linked_files(page):
    """Follow every link from this page on, check that each leads to a file and an anchor, and return the files."""
    found, waiting = {page}, [page]
    while waiting:
        source = waiting.pop()
        for link in re.findall(r'<a [^>]*href="([^"]*)"', source.read_text("utf-8")):
            path, _, anchor = unescape(link).partition("#")
            target = Path(os.path.normpath(source.parent / unquote(path))) if path else source
            assert target.is_file(), (source, link)
            assert not anchor or target.read_text("utf-8").count(f' id="{anchor}"') == 1, (source, link)
            waiting += [target] if target.suffix == ".html" and target not in found else []
            found.add(target)
    return found
