"""Files are written whole or not at all, and so are sets of them."""

import errno
import logging
import os
import shutil
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from precast_cli.support.errors import InputError, PrecastError

log = logging.getLogger("precast")

# Windows cannot replace a file while it is open, and a virus scanner opens each new one for a moment.
_PAUSES = (0.05, 0.2, 0.5) if sys.platform == "win32" else ()


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Replace the files only once all of them are on disk, and put the old ones back if one cannot be replaced."""
    drafts = {path: _beside(path, "tmp") for path in contents}
    # Nothing can fail after the last file, so that one needs no copy.
    copies = {path: _beside(path, "old") for path in list(contents)[:-1] if os.path.isfile(path)}
    replaced: list[Path] = []
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        for path, copy in copies.items():
            shutil.copyfile(path, copy)
            with suppress(OSError):  # Some network drives keep no modes or times.
                shutil.copystat(path, copy)
        for path, draft in drafts.items():
            _replace(draft, path)
            replaced.append(path)
    except OSError as error:
        raise write_error(path, error) from None
    finally:
        stuck = _put_back(replaced, copies) if len(replaced) < len(contents) else []
        for spare in [*drafts.values(), *(copy for path, copy in copies.items() if path not in stuck)]:
            with suppress(OSError):
                spare.unlink()
        if stuck:
            kept = "".join(f" The old {path.name} is {copies[path].name}." for path in stuck if path in copies)
            raise PrecastError(
                f"Cannot write all the files in {stuck[0].parent}, nor undo it: {', '.join(p.name for p in stuck)} "
                f"are new, and the others old.{kept} Close any that are open, and run the command again."
            )


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{ending}")


def _replace(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause)
    return os.replace(source, target)


def _put_back(replaced: list[Path], copies: Mapping[Path, Path]) -> list[Path]:
    """Returns the files for which that failed."""
    stuck = []
    for path in replaced:
        try:
            if path in copies:
                _replace(copies[path], path)
            else:
                path.unlink()
        except OSError:
            stuck.append(path)
    return stuck


def write_error(path: Path, error: OSError) -> PrecastError:
    may_be_open = isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)
    fix = f"Close {path.name} if it is open in Excel or another program," if may_be_open else "Free some space"
    return PrecastError(
        f"Cannot write {path}: {error.strerror or error}. {fix} or choose another folder. "
        "What was stored before is intact."
    )


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any long work, outputs that are inputs or cannot be files."""
    sources = [path for path in inputs if path and path.exists()]
    for output in outputs:
        folder = next(parent for parent in output.absolute().parents if os.path.lexists(parent))
        if not folder.is_dir():
            raise InputError(f"{folder} is a file, so {output} cannot go into it. Choose another --out.")
        if output.is_dir():
            raise InputError(f"{output} is a folder, so it cannot be written. Choose another --out.")
        if not os.access(folder, os.W_OK):
            raise InputError(f"{folder} is not writable. Choose another --out.")
        if output.exists() and any(output.samefile(source) for source in sources):
            raise InputError(f"{output} is an input, and would be overwritten. Choose another --out.")
        if _is_held(output):
            log.warning(f"{output} is open in another program. Close it now, or the new files cannot be written.")


def _is_held(path: Path) -> bool:
    """As Excel holds a file on Windows: it may be written, and yet it cannot be opened for that."""
    try:
        if path.is_file() and os.access(path, os.W_OK):
            path.open("r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False
