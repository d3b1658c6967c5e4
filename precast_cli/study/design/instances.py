"""The instances that a config names."""

import glob
import os
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from precast_cli.files.book.reader import read_orders
from precast_cli.files.options import ReadOptions
from precast_cli.files.plant.changeovers import TableFiles
from precast_cli.files.plant.reader import read_plant
from precast_cli.files.types import Types, read_types
from precast_cli.files.yaml_file import Document, read_yaml
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Plant
from precast_cli.study.config import Config, Generated, home_of, with_numbers
from precast_cli.study.design.generator import checked_types, draw_instance, factory_names
from precast_cli.support.errors import AmbiguousInputError, InputError

MAX_ORDERS_IN_ALL = 1_000_000
_LOCK_FILES = ("~$", ".~lock")  # What Excel and LibreOffice leave beside an open file.


def find_books(config: Config, source: Path | Document) -> dict[str, Path]:
    """The order books by instance name: the file's stem, or more of its path where stems repeat."""
    home = home_of(source)
    files: dict[Path, Path] = {}
    problems: list[str] = []
    for pattern in config.instances.paths:
        literal = home / Path(pattern).expanduser()
        found = (home / name for name in glob.glob(str(Path(pattern).expanduser()), root_dir=home, recursive=True))
        books = sorted((path for path in found if not path.name.startswith(_LOCK_FILES)), key=Path.as_posix)
        if not (matches := [literal] if literal.exists() else books):
            problems.append(
                f"{source}: key 'instances': no file matches '{pattern}'. Paths are relative to the config."
            )
        files |= {match.resolve(): match for match in matches}
    if problems:
        raise InputError(*problems)
    stems = Counter(file.stem for file in files.values())
    near_names = Counter(file.parts[-2:] for file in files)

    def name(resolved: Path, file: Path) -> str:
        longer = "/".join(resolved.parts[-2:]) if near_names[resolved.parts[-2:]] == 1 else file.as_posix()
        return file.stem if stems[file.stem] == 1 else longer

    return {name(resolved, file): file for resolved, file in files.items()}


def load_instances(
    config: Config, source: Path | Document, books: dict[str, Path], tables: TableFiles
) -> list[Instance]:
    try:
        return _load(config, source, books, tables)
    except AmbiguousInputError as error:
        hint = f"{source}: in a config, those options go under the key 'read', as in 'read: {{date_order: dmy}}'."
        raise InputError(*error.problems, hint) from None


def _load(config: Config, source: Path | Document, books: dict[str, Path], tables: TableFiles) -> list[Instance]:
    home, options = home_of(source), ReadOptions(**config.read.model_dump())
    plant = read_plant(_plant_source(config, source), options, tables)
    types = read_types(home / config.types, plant, replace(options, sheet=None)) if config.types else None
    if not books:
        try:
            return generate_all(config.instances, plant, types)
        except InputError as error:
            raise InputError(*(f"{source}: key 'instances': {problem}" for problem in error.problems)) from None
    instances: list[Instance] = []
    errors: list[InputError] = []
    for name, file in books.items():
        try:
            instances.append(replace(read_orders(file, plant, types, options), name=name))
        except InputError as error:
            errors.append(error)
    if errors:
        kind = AmbiguousInputError if any(isinstance(error, AmbiguousInputError) for error in errors) else InputError
        raise kind(*(problem for error in errors for problem in error.problems))
    return instances


def _plant_source(config: Config, source: Path | Document) -> Path | Document | None:
    if isinstance(config.plant, dict):
        return Document.of(config.plant, f"{source}: in 'plant'")
    return home_of(source) / config.plant if config.plant else None


def generate_all(wanted: Generated, plant: Plant, types: Types | None) -> list[Instance]:
    if sum(wanted.sizes) * wanted.count > MAX_ORDERS_IN_ALL:
        raise InputError(f"that is more than the limit of {MAX_ORDERS_IN_ALL:,} orders in all. Lower the count.")
    types, numbers = checked_types(plant, types), range(1, wanted.count + 1)
    return [draw_instance(size, n, wanted.seed, plant, types, wanted) for size in wanted.sizes for n in numbers]


def plant_file_with_factories(path: Path | None, factories: int, encoding: str | None, folder: Path) -> str:
    """The plant file at `path`, or the default plant, with the lines that the generator adds, to go in `folder`."""
    keys = _with_tables_moved(read_yaml(path, encoding), path.parent, folder) if path else {}
    return Document.of(with_numbers(keys) | {"format": 2, "lines": factory_names(factories)}, str(path)).text


def _with_tables_moved(keys: Any, old: Path, new: Path) -> Any:
    """A changeover's table is looked for beside the plant file, so its path must now lead there from `new`."""
    if isinstance(keys, list):
        return [_with_tables_moved(each, old, new) for each in keys]
    if not isinstance(keys, dict):
        return keys
    moved = {key: _with_tables_moved(value, old, new) for key, value in keys.items()}
    changeover = moved.get("changeover")
    if isinstance(changeover, dict) and isinstance(name := changeover.get("table"), str) and name:
        table = (old / name).resolve()
        if not Path(name).is_absolute() and table.drive == new.resolve().drive:
            table = Path(os.path.relpath(table, new.resolve()))
        changeover["table"] = table.as_posix()
    return moved
