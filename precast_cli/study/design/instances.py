"""The instances that a config names."""

import glob
from collections import Counter
from dataclasses import replace
from pathlib import Path

from precast_cli.errors import AmbiguousInputError, InputError
from precast_cli.files.options import ReadOptions
from precast_cli.files.orders import read_orders
from precast_cli.files.plant import read_plant
from precast_cli.files.types import Types, read_types
from precast_cli.model.instance import Instance
from precast_cli.model.money import amounts
from precast_cli.model.plant import Plant
from precast_cli.study.config import Config
from precast_cli.study.design.generator import checked_types, draw_instance
from precast_cli.study.folder.manifest import digest

MAX_GENERATED_ORDERS = 1_000_000


def load_instances(config: Config, path: Path) -> list[Instance]:
    try:
        return _load(config, path)
    except AmbiguousInputError as error:
        hint = f"{path}: in a config, those options go under the key 'read', as in 'read: {{date_order: dmy}}'."
        raise InputError(*error.problems, hint) from None


def _load(config: Config, path: Path) -> list[Instance]:
    options = ReadOptions(**config.read.model_dump())
    plant = read_plant(path.parent / config.plant if config.plant else None, options)
    types = read_types(path.parent / config.types, plant, replace(options, sheet=None)) if config.types else None
    wanted = config.instances
    if not wanted.paths:
        try:
            return generate_all(wanted.sizes, wanted.count, wanted.seed, plant, types)
        except InputError as error:
            raise InputError(*(f"{path}: key 'instances': {problem}" for problem in error.problems)) from None

    files: dict[Path, Path] = {}
    instances: list[Instance] = []
    problems: list[str] = []
    kind = InputError
    for pattern in wanted.paths:
        literal = path.parent / Path(pattern).expanduser()
        found = glob.glob(str(Path(pattern).expanduser()), root_dir=path.parent, recursive=True)
        matches = [literal] if literal.exists() else [path.parent / name for name in sorted(found)]
        if not matches:
            problems.append(f"{path}: key 'instances': no file matches '{pattern}'. Paths are relative to the config.")
        files |= {match.resolve(): match for match in matches}
    stems = Counter(file.stem for file in files.values())
    near_names = Counter(file.parts[-2:] for file in files)
    for resolved, file in files.items():
        longer = "/".join(resolved.parts[-2:]) if near_names[resolved.parts[-2:]] == 1 else file.as_posix()
        try:
            instance = read_orders(file, plant, types, options)
            instances.append(replace(instance, name=file.stem if stems[file.stem] == 1 else longer))
        except InputError as error:
            problems.extend(error.problems)
            kind = type(error) if isinstance(error, AmbiguousInputError) else kind
    if problems:
        raise kind(*problems)
    return instances


def generate_all(sizes: list[int], count: int, seed: int, plant: Plant, types: Types | None) -> list[Instance]:
    if sum(sizes) * count > MAX_GENERATED_ORDERS:
        raise InputError(f"that is more than the limit of {MAX_GENERATED_ORDERS:,} orders in all. Lower the count.")
    types = checked_types(plant, types)
    return [draw_instance(size, number, seed, plant, types) for size in sizes for number in range(1, count + 1)]


def content_digest(instance: Instance) -> str:
    """Changes with whatever can change a result, and with nothing else."""
    plant = instance.plant
    first_week = [((plant.start.weekday() if plant.start else 0) + day) % 7 in plant.workdays for day in range(7)]
    stages = [(stage.kind, stage.overtime) for stage in plant.stages]
    orders = [(o.name, o.minutes, amounts(o), o.due_min, o.due_max, o.deadline, o.required) for o in instance.orders]
    calendar = plant.shift, plant.overtime, plant.due_step, first_week, sorted(plant.holiday_numbers)
    return digest([stages, calendar, orders])
