"""The source of a user's algorithm: it is part of a run's identity, and travels to a cluster's workers."""

import ast
import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout, suppress
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType

from precast_cli.search import users
from precast_cli.study.folder.manifest import digest

Sources = dict[str, bytes]  # By path below the import root.


def load_sources(name: str, folders: Sequence[Path]) -> Sources:
    """The module of `module:function`, with the modules that it imports from the user's own folders."""
    with redirect_stdout(sys.stderr):
        users.load(name, folders)
    first = sys.modules[name.partition(":")[0]]
    home = _import_root(first)
    is_installed = home is not None and home.name in ("site-packages", "dist-packages")
    package = first.__name__.partition(".")[0]
    sources: Sources = {}
    waiting = [first]
    while waiting:
        module = waiting.pop()
        top = module.__name__.partition(".")[0]
        if home and _import_root(module) == home and top != "precast_cli" and (top == package or not is_installed):
            path = Path(str(module.__file__)).absolute()
            if (relative := path.relative_to(home).as_posix()) not in sources:
                sources[relative] = path.read_bytes()
                waiting.extend(sys.modules[n] for n in _imports(module, sources[relative]) if n in sys.modules)
    return sources


def sources_digest(sources: Sources) -> str:
    """Blind to comments and layout, which change no result."""
    return digest({path: ast.unparse(ast.parse(text)) for path, text in sources.items()})


def _import_root(module: ModuleType) -> Path | None:
    path = Path(getattr(module, "__file__", None) or "").absolute()
    depth = module.__name__.count(".") + (path.name == "__init__.py")
    return path.parents[depth] if path.suffix == ".py" and depth < len(path.parents) else None


def _imports(module: ModuleType, text: bytes) -> Iterator[str]:
    yield module.__name__.rpartition(".")[0]
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                base = resolve_name("." * node.level + (node.module or ""), module.__package__)
                yield from (base, *(f"{base}.{alias.name}" for alias in node.names))
