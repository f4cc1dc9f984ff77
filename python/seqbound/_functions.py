"""The functions of expressions that have no operator."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ._expression import ComplexExpression, Expression, Operand, call
from ._numbers import Array, is_number


def _extremum(function: str, arguments: tuple[Any, ...]) -> Expression:
    is_list = (
        len(arguments) == 1
        and isinstance(arguments[0], Iterable)
        and not is_number(arguments[0])
    )
    return call(function, arguments[0] if is_list else arguments)


def sqrt(x: Operand) -> Expression:
    """The exact square root, of an expression or of a number."""
    return call("sqrt", [x])


def maximum(first: Operand | Iterable[Operand], *others: Operand) -> Expression:
    """The greatest of these, or of one list. Python's `max` cannot compare expressions."""
    return _extremum("max", (first, *others))


def minimum(first: Operand | Iterable[Operand], *others: Operand) -> Expression:
    """The least of these, or of one list."""
    return _extremum("min", (first, *others))


def array(entries: Array) -> Array:
    """As `numpy.array`, for expressions and numbers. Unlike a plain array of objects, the
    result has the right `.real` and `.imag`, and can be compared as a whole."""
    from . import _arrays

    return _arrays.array(entries.toarray() if hasattr(entries, "toarray") else entries)


def _part(name: str, value: Any) -> Any:
    if isinstance(value, Expression | ComplexExpression) or is_number(value):
        return getattr(value, name)
    from . import _arrays

    return _arrays.part(name, value.toarray() if hasattr(value, "toarray") else value)


def real(value: Array) -> Array:
    """The real part of an expression, a number, or any array or nested lists of them."""
    return _part("real", value)


def imag(value: Array) -> Array:
    """The imaginary part of an expression, a number, or any array or nested lists of them."""
    return _part("imag", value)
