"""What expressions and comparisons hold, apart from their arithmetic."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Generic, NoReturn, TypeVar

from ._errors import InputError
from ._hazards import Hazards
from ._numbers import is_number, shown

# No file may be longer than this.
_MAX_LENGTH = 4 << 20


class Formula:
    """Text in the variables of one model, its `owner`. A constant has none."""

    def __init__(self, text: str, owner: Any) -> None:
        if len(text) > _MAX_LENGTH:
            raise InputError(
                "this expression is too long: name its repeated parts with Model.define"
            )
        self._text, self._owner = text, owner

    def __repr__(self) -> str:
        return self._text

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"`{self._text:.60}` is neither true nor false. Pass `low <= x` and "
            "`x <= high` apart, and use seqbound.maximum and seqbound.minimum for max "
            "and min. To compare an array as a whole, make it with seqbound.array"
        )


class Comparison(Formula):
    """What `<=`, `>=` or `==` makes of expressions, for `Model.require`."""


Part = TypeVar("Part", bound=Formula)


class ComplexFormula(Generic[Part]):
    """A real and an imaginary part. It tells its model's `Hazards` what becomes of it."""

    def __init__(self, real: Part, imag: Part) -> None:
        self._parts, self._ticket = (real, imag), object()
        owner = real._owner or imag._owner
        self._hazards: Hazards = owner._hazards if owner else Hazards()
        self._hazards.made(self._ticket)

    def _read(self) -> tuple[Part, Part]:
        self._hazards.read(self._ticket)
        return self._parts

    @property
    def real(self) -> Part:
        return self._read()[0]

    @property
    def imag(self) -> Part:
        return self._read()[1]

    def __repr__(self) -> str:
        return f"{self.real} + 1j*({self.imag})"

    def __bool__(self) -> NoReturn:
        raise TypeError(f"`{shown(self)}` is neither true nor false")

    @property
    def __array_interface__(self) -> NoReturn:
        # NumPy asks this of each item of a list that it turns into an array.
        self._hazards.entered_plain_array()
        raise AttributeError("__array_interface__")


def is_complex(value: Any) -> bool:
    """Whether this is an expression or a number with an imaginary part."""
    return isinstance(value, ComplexFormula) or (
        is_number(value) and bool(value.imag != 0)
    )


def not_real(value: object) -> str:
    """What to say of a complex value where a real one is needed."""
    return (
        f"`{shown(value)}` is complex: take its .real, .imag or abs. A plain NumPy "
        "array of objects is its own .real, so take seqbound.real of that"
    )


def complex_formulas(entries: Iterable[object]) -> list[ComplexFormula[Any]]:
    return [entry for entry in entries if isinstance(entry, ComplexFormula)]


def note_plain_array(array: Any) -> None:
    """Records any complex expressions in an array that NumPy takes for a real one."""
    if array.dtype == object:
        for entry in complex_formulas(array.flat):
            entry._hazards.entered_plain_array()
