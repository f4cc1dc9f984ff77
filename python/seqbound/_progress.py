"""A progress bar for a terminal or a notebook. A search has no known length, so the
bar only moves, beside the time and the stage."""

from __future__ import annotations

import html
import shutil
import sys
import time
from collections.abc import Callable
from typing import Any, TypeAlias

Progress: TypeAlias = bool | Callable[[str], object] | None
"""Whether to show a bar, or a function to call with each new line of progress. By
default there is a bar in a terminal and in a notebook."""

# Work that ends sooner shows no bar.
_DELAY = 0.5
_WIDTH, _BLOCK = 12, 3


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Display:
    """Passes each new line of progress to a function."""

    def __init__(self, tell: Callable[[str], object]) -> None:
        self._tell, self._told = tell, ""

    def show(self, status: str) -> None:
        if status != self._told:
            self._told = status
            self._tell(status)

    def close(self) -> None:
        pass


class _Bar(Display):
    def __init__(self) -> None:
        self._started = time.monotonic()

    def show(self, status: str) -> None:
        elapsed = time.monotonic() - self._started
        if elapsed >= _DELAY:
            minutes, seconds = divmod(int(elapsed), 60)
            self._draw(elapsed, f"{minutes}:{seconds:02} {status}")

    def _draw(self, elapsed: float, text: str) -> None:
        raise NotImplementedError


class _TerminalBar(_Bar):
    _drawn = 0

    def _draw(self, elapsed: float, text: str) -> None:
        room = _WIDTH - _BLOCK
        before = abs(int(10 * elapsed) % (2 * room) - room)
        bar = (" " * before + "=" * _BLOCK).ljust(_WIDTH)
        self._replace(f"[{bar}] {text}"[: shutil.get_terminal_size().columns - 1])

    def _replace(self, line: str) -> None:
        self._drawn = max(self._drawn, len(line))
        print(f"\r{line.ljust(self._drawn)}\r", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._drawn:
            self._replace("")


class _NotebookBar(_Bar):
    _handle: Any = None
    _text = ""

    def _draw(self, elapsed: float, text: str) -> None:
        if text == self._text:
            return
        self._text = text
        markup = f"<progress></progress> <code>{html.escape(text)}</code>"
        forms = {"text/html": markup, "text/plain": text}
        if self._handle is None:
            self._handle = sys.modules["IPython.display"].DisplayHandle()
            self._handle.display(forms, raw=True)
        else:
            self._handle.update(forms, raw=True)

    def close(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/plain": ""}, raw=True)


def display(progress: Progress) -> Display:
    """The display that was asked for, or the one that suits where this runs."""
    if callable(progress):
        return Display(progress)
    if progress is None or progress:
        if _in_notebook():
            return _NotebookBar()
        if sys.stderr is not None and sys.stderr.isatty():
            return _TerminalBar()
    if progress:
        return Display(lambda status: print(status, file=sys.stderr))
    return Display(lambda status: None)
