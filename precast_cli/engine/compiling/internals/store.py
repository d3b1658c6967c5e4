"""Where one kernel's machine code is kept between runs."""

import hashlib
import logging
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

from numba.core.serialize import dumps

log = logging.getLogger("precast")

_DIGEST_BYTES = hashlib.sha256().digest_size


class CheckedStore:
    """Stands in for Numba's own, which loads a damaged file unchecked and shares one index among all writers.

    Each signature has one file, which begins with the checksum of the rest. So it needs no lock, and damage only
    costs a compilation.
    """

    _has_reported_damage = False

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        self._folder, self._function = folder, function

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, body = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
        if checksum != hashlib.sha256(body).digest():
            if not CheckedStore._has_reported_damage:
                CheckedStore._has_reported_damage = True
                log.info(f"The compiled code in {self._folder} is damaged, and will be rebuilt.")
            return None
        stored_key, code = pickle.loads(body)
        return code if stored_key == key else None

    def save(self, key: Any, code: Any) -> None:
        """A full disk only means that the next run compiles again."""
        body, draft = dumps((key, code)), self._folder / f"{uuid4().hex[:16]}.tmp"
        with suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(body).digest() + body)
                os.replace(draft, self._path(key))
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        """Numba's key holds the signature, the processor and the function's bytecode."""
        identity = repr((self._function.__module__, sys.implementation.cache_tag, key))
        return self._folder / f"{self._function.__name__}-{hashlib.sha256(identity.encode()).hexdigest()[:16]}.nbc"
