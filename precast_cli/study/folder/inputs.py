"""The copies of a study's config and files that let its folder rerun on its own."""

import os
import re
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

import yaml

from precast_cli.files.plant.changeovers import TableFiles
from precast_cli.files.text import read_bytes
from precast_cli.study.folder.manifest import FILE_NAME, Manifest

CONFIG = "config.yaml"
INPUTS = "inputs"
CODE = f"{INPUTS}/code"
TABLES = f"{INPUTS}/tables"
FILE_KEYS = ("plant", "types", "best_known")

Copies = dict[str, bytes]  # By path in the study's folder.


class StudyTables(TableFiles):
    """The changeover tables of a study's plants. A study's folder has copies, which count for its own config."""

    def __init__(self, home: Path, plant: object) -> None:
        """`home` is the config's folder. If its `plant` is a file, every table is looked for beside that."""
        super().__init__((home / plant).parent if isinstance(plant, str) and plant else home)
        self._home = home

    def path_of(self, name: str) -> Path:
        copy = self._home / _table_place(name)
        return self.found.setdefault(name, copy if os.path.isfile(copy) else self.folder / name)


def _table_place(name: str) -> str:
    """The plant keeps its name for a table, which may be a path to anywhere. So the copy's place follows from that."""
    last = re.split(r"[/\\]", name)[-1]
    return f"{TABLES}/{name if last == name else f'{sha256(name.encode()).hexdigest()[:8]}-{last}'}"


def copy_inputs(
    config: dict[str, Any],
    books: Mapping[str, Path],
    files: Mapping[str, Path],
    code: Mapping[str, bytes],
    tables: TableFiles,
) -> Copies:
    """`books` are by instance name, `files` by their key in the config, and `code` by path below the import root."""
    places = {key: f"{INPUTS}/{key}{file.suffix}" for key, file in files.items()}
    book_places = {_place_of(name, file, number): file for number, (name, file) in enumerate(books.items(), 1)}
    sources = {places[key]: file for key, file in files.items()} | book_places
    sources |= {_table_place(name): file for name, file in tables.found.items() if os.path.isfile(file)}
    own = {key: value for key, value in config.items() if key != "reuse"}  # The folder has those runs itself.
    return (
        {CONFIG: config_text(own | places | ({"instances": list(book_places)} if books else {}))}
        | {place: read_bytes(file) for place, file in sources.items()}
        | {f"{CODE}/{path}": text for path, text in code.items()}
    )


def _place_of(name: str, file: Path, number: int) -> str:
    """A place from which the book gets the same name again, unless that name is its whole path."""
    if name == file.stem:
        return f"{INPUTS}/orders/{file.name}"
    is_short = name == "/".join(file.resolve().parts[-2:])
    return f"{INPUTS}/orders/{name if is_short else f'{number}/{file.name}'}"


def config_text(config: dict[str, Any]) -> bytes:
    text = yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)
    return f"# This study as it was last run. It needs no file from outside this folder.\n{text}".encode()


def read_copies(folder: Path) -> Copies:
    files = (path for path in (folder / INPUTS).rglob("*") if path.is_file() and not _is_left_over(path))
    paths = [*folder.glob(CONFIG), *sorted(files)]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _is_left_over(path: Path) -> bool:
    """By Python, or by a write that was cut short."""
    return "__pycache__" in path.parts or (path.name.startswith(".") and path.suffix in (".tmp", ".old"))


def in_writing_order(folder: Path, copies: Copies, manifest: Manifest) -> dict[Path, bytes]:
    """Each file comes after those that it names, so a crash between any two leaves a folder that can be read."""
    inputs = {place: content for place, content in copies.items() if place != CONFIG}
    files = inputs | {CONFIG: copies[CONFIG], FILE_NAME: manifest.as_json().encode()}
    return {folder / place: content for place, content in files.items()}
