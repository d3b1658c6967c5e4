"""A stored study's experiment, from its folder alone."""

from dataclasses import replace
from pathlib import Path

from precast_cli.algorithms.registry import is_users
from precast_cli.files.yaml_file import Document
from precast_cli.study.config import read_config
from precast_cli.study.design.experiment import Experiment
from precast_cli.study.design.factors import combinations_of, resolve_each
from precast_cli.study.design.variants import Variant, Variants
from precast_cli.study.folder import store
from precast_cli.study.folder.inputs import CODE, CONFIG, read_copies
from precast_cli.study.folder.manifest import FILE_NAME, read_manifest
from precast_cli.study.workers.job import UsersCode


def copy_study(folder: Path, copy: Path) -> None:
    """Without its reports. Importing a user's code and reporting both write files, so they are done on a copy."""
    names = [name for name in (FILE_NAME, store.RUNS, store.FAILURES) if (folder / name).is_file()]
    for place, content in (read_copies(folder) | {name: (folder / name).read_bytes() for name in names}).items():
        (copy / place).parent.mkdir(parents=True, exist_ok=True)
        (copy / place).write_bytes(content)


def stored_experiment(folder: Path, copy: Path) -> Experiment:
    """The runs are those of the manifest, even if today's algorithms would differ. No user's code is imported."""
    manifest = read_manifest(folder)
    has_config = (folder / CONFIG).exists()
    source = folder / CONFIG if has_config else Document.of(manifest.config, f"{folder / FILE_NAME}, its config")
    config = read_config(source, "verified")
    variants = resolve_each(combinations_of(config, source), Variants(config, source).of, config, source)
    if not config.instances.paths:
        variants = [*variants, *(_with_empty_columns(each) for each in variants if each.instances[0].plant.changeovers)]
    instances = {key: instance for variant in variants for key, instance in variant.by_id.items()}
    users = (each for each in manifest.algorithms if is_users(each.name))
    code = {each.name: UsersCode((str(copy / CODE),), {}, each.code) for each in users}
    return Experiment(manifest, source, instances, code, config.hang_seconds)


def _with_empty_columns(variant: Variant) -> Variant:
    """Some stored studies were run on generated instances with no values for their changeovers to go by."""
    return Variant(
        [
            replace(instance, orders=tuple(replace(order, other_columns={}) for order in instance.orders))
            for instance in variant.instances
        ]
    )
