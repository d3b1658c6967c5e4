"""Files are written whole or not at all."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from precast_cli.errors import InputError, PrecastError


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Replace the files only once all of them are on disk, so that a full disk leaves the old set."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.tmp") for path in contents}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise write_error(path, error) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def write_error(path: Path, error: OSError) -> PrecastError:
    return PrecastError(
        f"Cannot write {path}: {error.strerror}. Free some space, close the file or choose another folder. "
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
