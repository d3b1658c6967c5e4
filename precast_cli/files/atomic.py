"""Files are written whole or not at all, and so are sets of them."""

import errno
import logging
import os
import re
import shutil
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

from precast_cli.support.errors import InputError, PrecastError
from precast_cli.support.interrupts import interrupts_held

log = logging.getLogger("precast")

# Windows cannot replace a file while it is open, and a virus scanner opens each new one for a moment.
_PAUSES = (0.05, 0.2, 0.5) if sys.platform == "win32" else ()
_SPARE = re.compile(r"\..+\.\d{1,10}\.(?:tmp|old)")


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Replace the files, in their order, only once all of them are on disk.

    If one cannot be replaced, the old ones are put back. Ctrl-C waits for the replacing to end. Only a process that is
    killed can leave the first files new and the rest old, so put last those whose old content matters most.
    """
    drafts = {path: _beside(path, "tmp") for path in contents}
    # Nothing can fail after the last file, so that one needs no copy.
    copies = {path: _beside(path, "old") for path in list(contents)[:-1] if os.path.isfile(path)}
    spares = {*drafts.values(), *copies.values()}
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
        with interrupts_held():
            spares -= set(copies.values())  # From here, a copy may be all that is left of its file.
            try:
                for path, draft in drafts.items():
                    _replace(draft, path)
            except BaseException:
                _undo(drafts, copies)
                raise
            _remove(copies.values())
    except OSError as error:
        raise write_error(path, error) from None
    finally:
        _remove(spares)


def _undo(drafts: Mapping[Path, Path], copies: Mapping[Path, Path]) -> None:
    """Go back from the last file that was replaced. The drafts tell which were, wherever the work was cut short."""
    new = list(takewhile(lambda path: not os.path.lexists(drafts[path]), drafts))
    if len(new) == len(drafts):
        new = []
    with suppress(OSError):
        while new:
            if new[-1] in copies:
                _replace(copies[new[-1]], new[-1])
            else:
                new[-1].unlink()
            new.pop()
    _remove(copy for path, copy in copies.items() if path not in new)
    if new:
        kept = "".join(f" The old {path.name} is {copies[path].name}." for path in new if path in copies)
        names = ", ".join(path.name for path in new if path.parent == new[-1].parent)
        raise PrecastError(
            f"Cannot write all the files in {new[-1].parent}, nor undo it: {names} are new, and the others old.{kept} "
            "Close any that are open, and run the command again."
        )


def remove_leftovers(folder: Path) -> None:
    """The drafts and copies that a killed process has left. Hold the folder's lock, since they look like live ones."""
    _remove([path for path in folder.glob(".*") if _SPARE.fullmatch(path.name)])


def _remove(paths: Iterable[Path]) -> None:
    with interrupts_held():
        for path in paths:
            with suppress(OSError):
                path.unlink()


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{ending}")


def _replace(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause)
    return os.replace(source, target)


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
