"""Holding back the log's messages, for work that is done several times over."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("precast")


@contextmanager
def messages_held() -> Iterator[list[logging.LogRecord]]:
    """What this thread logs in the block is not shown, but gathered in the list."""
    held, thread = list[logging.LogRecord](), threading.get_ident()

    def passes(record: logging.LogRecord) -> bool:
        if is_ours := record.thread == thread:
            held.append(record)
        return not is_ours

    log.addFilter(passes)
    try:
        yield held
    finally:
        log.removeFilter(passes)
