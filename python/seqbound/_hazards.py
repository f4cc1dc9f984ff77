"""Signs that a model may not say what its author meant.

Before version 2.5, NumPy takes a plain array of objects for a real one: its `.real` is the
array itself and its `.imag` is zeros. Neither calls any code of the entries, so the mistake
itself cannot be seen. What can be seen is a complex expression that enters such an array,
or one that is made and never read. Each model records both, and warns when it is stated.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from ._errors import ModelWarning

_LIBRARIES = ("seqbound", "numpy", "scipy")

_is_supervised = ContextVar("is_supervised", default=False)


@contextmanager
def supervised() -> Iterator[None]:
    """While NumPy works for this package, the plain arrays that it makes do no harm."""
    token = _is_supervised.set(True)
    try:
        yield
    finally:
        _is_supervised.reset(token)


def is_supervised() -> bool:
    return _is_supervised.get()


def _caller() -> tuple[FrameType, int]:
    """The nearest frame of the user's own code, and its `stacklevel` for our caller."""
    frame, level = sys._getframe(1), 1
    while (
        frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _LIBRARIES
    ):
        frame, level = frame.f_back, level + 1
    return frame, level


def _place() -> str:
    frame = _caller()[0]
    return f"{frame.f_code.co_filename}:{frame.f_lineno}"


def warn(message: str) -> None:
    """Gives a `ModelWarning` at the user's own line."""
    warnings.warn(message, ModelWarning, stacklevel=_caller()[1])


def _loses_imaginary_parts() -> bool:
    """Whether a NumPy is loaded that gives zeros for `.imag` of a plain array."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and numpy.array([1j], dtype=object).imag[0] == 0


class Hazards:
    """The places in the user's code where NumPy may have changed one model's meaning."""

    def __init__(self) -> None:
        self._unread: dict[object, str] = {}
        self._boxed: set[str] = set()
        self._in_plain_array: str | None = None
        self._widened: tuple[float, str] | None = None

    def made(self, ticket: object) -> None:
        """The complex expression with this ticket is new."""
        if "numpy" in sys.modules and not is_supervised():
            self._unread[ticket] = _place()

    def read(self, ticket: object) -> None:
        """The complex expression with this ticket was used as one."""
        self._unread.pop(ticket, None)

    def boxed(self, text: str) -> None:
        """The real expression with this text is in a plain array, which is harmless so far."""
        if not is_supervised():
            self._boxed.add(text)

    def met_complex(self, text: str) -> None:
        """The real expression with this text is an operand of complex arithmetic."""
        if text in self._boxed:
            self.entered_plain_array()

    def entered_plain_array(self) -> None:
        """A complex expression is in a plain array, or seems to be."""
        if self._in_plain_array is None and not is_supervised():
            self._in_plain_array = _place()

    def left_plain_array(self) -> None:
        """The user has passed such an array to `real`, `imag` or `array`, as is right."""
        self._in_plain_array = None
        self._boxed.clear()

    def widened(self, number: float) -> None:
        """An expression has met a float that seems to have been a float32."""
        if self._widened is None and "numpy" in sys.modules:
            self._widened = number, _place()

    def _sign_of_plain_array(self) -> str | None:
        if self._in_plain_array is not None:
            return f"{self._in_plain_array}: a complex expression seems to be"
        for place in self._unread.values():
            return (
                f"{place}: a complex expression was made and never used, so it may be"
            )
        return None

    def messages(self) -> Iterator[str]:
        """A warning for each kind of hazard that was recorded."""
        trap = (
            "NumPy gives `.imag` of a plain array of objects as zeros, and `.real` as the "
            "array itself. Make the array with seqbound.array, or take its parts with "
            "seqbound.real and seqbound.imag"
        )
        sign = self._sign_of_plain_array()
        if sign is not None and _loses_imaginary_parts():
            yield f"{sign} in a plain NumPy array. {trap}"
        if self._widened is not None:
            number, place = self._widened
            yield (
                f"{place}: {number!r} seems to be a float32 that NumPy has widened, and "
                "is read with all these digits. To read it as it prints, make its array "
                "with seqbound.array"
            )
