"""Keeps a signal from ending the process while a file is a draft."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_FATAL = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP")]


@contextmanager
def deferred_termination(path: str | os.PathLike[str]) -> Iterator[None]:
    """Holds back SIGTERM and SIGHUP while `path` is saved, unless the program handles them."""
    # Only the main thread may set a handler. A pipe has no draft, and may block for ever.
    applies = threading.current_thread() is threading.main_thread() and (
        os.path.isfile(path) or not os.path.exists(path)
    )
    held = [n for n in _FATAL if applies and signal.getsignal(n) is signal.SIG_DFL]
    received: list[int] = []
    for number in held:
        signal.signal(number, lambda caught, _: received.append(caught))
    try:
        yield
    finally:
        for number in held:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
