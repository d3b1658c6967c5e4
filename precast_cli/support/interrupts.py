"""Making Ctrl-C wait until something is safe on disk."""

import logging
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

log = logging.getLogger("precast")

# Ctrl-C, a request to stop, and a terminal that is closed. Windows lacks the last.
_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def interrupts_held(notice: str | None = None) -> Iterator[None]:
    """A signal to stop takes effect when the block ends.

    Give a `notice` if the block may be long. It is shown at the first signal, and a second one then acts at once.
    """
    held: list[int] = []

    def hold(number: int, _: object) -> None:
        held.append(number)
        if notice:
            handlers.close()
            with suppress(RuntimeError):  # The signal came in the middle of another message.
                log.info(notice)

    try:
        with ExitStack() as handlers:
            if threading.current_thread() is threading.main_thread():  # No other thread is ever interrupted.
                for number in _SIGNALS:
                    if (before := signal.getsignal(number)) not in (None, signal.SIG_IGN):
                        handlers.callback(signal.signal, number, before)
                        signal.signal(number, hold)
            yield
    finally:
        if held:
            signal.raise_signal(held[0])
