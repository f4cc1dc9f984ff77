"""Long work runs on another thread, so that this one can show progress and hear Ctrl-C."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from ._errors import Error

T = TypeVar("T")

# The seconds between two looks at the work.
_POLL = 0.1


def start(work: Callable[[], T]) -> Future[T]:
    """Begins the work on a thread of its own."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:  # noqa: BLE001 (the waiting thread raises it)
            future.set_exception(error)

    threading.Thread(target=run, name="seqbound", daemon=True).start()
    return future


def result(future: Future[T], meanwhile: Callable[[], None] = lambda: None) -> T:
    """Waits for the work, and calls `meanwhile` now and then."""
    # Windows hears Ctrl-C only between two waits.
    while not wait([future], _POLL).done:
        meanwhile()
    error = future.exception()
    if isinstance(error, Error):
        # The frames of the other thread would only hide the message.
        raise error.with_traceback(None)
    return future.result()


def wait_for(work: Callable[[], T]) -> T:
    """The result of work that cannot be stopped. Ctrl-C leaves it to end by itself."""
    return result(start(work))
