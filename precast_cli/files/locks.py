"""One process at a time writes to a folder. A crash never leaves the folder locked."""

import errno
import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from filelock import SoftFileLease, Timeout, lock_descriptor

from precast_cli.files.atomic import write_error
from precast_cli.support.errors import InputError

log = logging.getLogger("precast")

# A marker file that its holder has not renewed for so long is taken over.
LEASE_SECONDS = 10.0
_POLL_SECONDS = 0.05
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP)


@contextmanager
def locked(folder: Path, user: str, wait: float = 0.0) -> Iterator[None]:
    """Make the folder if need be, and hold its lock.

    If another process still has it after `wait` seconds, the error says that it is in use by `user`, such as
    "another 'precast run'".
    """
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            try:
                stack.enter_context(_system_lock(folder / ".lock", wait))
            except OSError as error:
                if error.errno not in _NO_LOCKS:
                    raise
                log.info(f"{folder} is on a file system without locks, so a marker file guards it.")
                stack.enter_context(_lease(folder / ".lease", wait))
        except Timeout:
            raise InputError(f"{folder} is in use by {user}. Wait for it, or choose another --out.") from None
        except OSError as error:
            raise write_error(folder, error) from None
        yield


@contextmanager
def _system_lock(path: Path, wait: float) -> Iterator[None]:
    """The system frees it when its process dies. The file is removed afterwards, to leave the user's folder tidy."""
    end = time.monotonic() + wait
    while True:
        with _open(path) as file:
            try:
                is_ours = lock_descriptor(file.fileno(), blocking=False) and _is_still_at(path, file.fileno())
            except OSError as error:
                if error.errno in _NO_LOCKS:
                    _remove(path)
                raise
            if is_ours:
                try:
                    yield
                finally:
                    # Elsewhere it must go while it is locked. Windows removes only a file that nobody has open.
                    if sys.platform == "win32":
                        file.close()
                    _remove(path)
                return
        if time.monotonic() >= end and path.exists():
            raise Timeout(str(path))
        time.sleep(_POLL_SECONDS)


def _open(path: Path) -> BinaryIO:
    try:
        return path.open("ab")
    except PermissionError:  # Another user's file, in a folder that both may write to.
        with suppress(FileNotFoundError):
            return path.open("rb")
        return path.open("ab")


def _is_still_at(path: Path, descriptor: int) -> bool:
    """The last holder may have removed the file between our opening it and our locking it."""
    try:
        return os.path.samestat(path.stat(), os.fstat(descriptor))
    except FileNotFoundError:
        return False


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _lease(path: Path, wait: float) -> SoftFileLease:
    """A marker file that a thread renews.

    A dead holder's is taken over at once on the same computer. From another, it has to be watched until it runs out.
    """
    return SoftFileLease(path, lease_duration=LEASE_SECONDS, timeout=wait + 1.2 * LEASE_SECONDS)
