"""Long work runs on another thread, so that this one can show progress and hear Ctrl-C."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from . import _native
from ._errors import Error, InputError, Interrupted
from ._numbers import whole
from ._progress import Progress, display

T = TypeVar("T")

# The seconds between two looks at the work.
_POLL = 0.1


def _start(work: Callable[[], T]) -> Future[T]:
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:  # noqa: BLE001 (the waiting thread raises it)
            future.set_exception(error)

    threading.Thread(target=run, name="seqbound", daemon=True).start()
    return future


def _result(future: Future[T], meanwhile: Callable[[], None] = lambda: None) -> T:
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
    return _result(_start(work))


def search(
    work: Callable[[_native.Session], T], progress: Progress, threads: int | None
) -> tuple[T, bool]:
    """The result of a search, and whether Ctrl-C cut it short. A second one raises."""
    count = None if threads is None else whole(threads, "threads")
    if count is not None and not 0 < count <= sys.maxsize:
        raise InputError(f"threads is {count}: give the number of cores to use")
    session, bar = _native.Session(count), display(progress)
    try:
        future = _start(lambda: work(session))
        try:
            return _result(future, lambda: bar.show(session.status())), False
        except KeyboardInterrupt:
            session.interrupt()
        stopping = "stopping with the best bound so far; a second Ctrl-C quits at once"
        try:
            return _result(future, lambda: bar.show(stopping)), True
        except Error as error:
            raise Interrupted(str(error)) from None
    finally:
        session.interrupt()
        bar.close()
