"""Expressions in a model's variables. Each is only its text in a model file."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from typing import NoReturn, TypeAlias

from ._errors import InputError
from ._numbers import Number, is_number, spelt

# No file may be longer than this.
_MAX_LENGTH = 4 << 20


class _Binding(IntEnum):
    """How tightly a text holds together, which decides where it needs brackets."""

    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


class Formula:
    """Text in the variables of one model, its `owner`."""

    def __init__(self, text: str, owner: object) -> None:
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
            "`x <= high` apart, compare arrays entry by entry, and use "
            "seqbound.maximum and seqbound.minimum for max and min"
        )


class Comparison(Formula):
    """What `<=`, `>=` or `==` makes of expressions, for `Model.require`."""


class Expression(Formula):
    """A variable, or what `+ - * / **`, `abs`, `sqrt`, `maximum` and `minimum` make."""

    # NumPy's scalars then leave an operation to this class, and are not first widened.
    __array_priority__ = -1.0

    def __init__(
        self, text: str, owner: object, binding: _Binding = _Binding.ATOM
    ) -> None:
        super().__init__(text, owner)
        self._binding = binding

    def __add__(self, other: Operand) -> Expression:
        return _infix(self, " + ", other)

    def __radd__(self, other: Operand) -> Expression:
        return _infix(other, " + ", self)

    def __sub__(self, other: Operand) -> Expression:
        return _infix(self, " - ", other)

    def __rsub__(self, other: Operand) -> Expression:
        return _infix(other, " - ", self)

    def __mul__(self, other: Operand) -> Expression:
        return _infix(self, "*", other)

    def __rmul__(self, other: Operand) -> Expression:
        return _infix(other, "*", self)

    def __truediv__(self, other: Operand) -> Expression:
        return _infix(self, "/", other)

    def __rtruediv__(self, other: Operand) -> Expression:
        return _infix(other, "/", self)

    def __pow__(self, other: Operand) -> Expression:
        return _infix(self, "^", other)

    def __rpow__(self, other: Operand) -> Expression:
        # Some Pythons turn the base into a float before they ask the exponent.
        if isinstance(other, float) and len(spelt(other).strip("-0.")) > 15:
            raise InputError(
                f"the base {other} may be a rounded Fraction: name it with Model.define"
            )
        return _infix(other, "^", self)

    def __neg__(self) -> Expression:
        return Expression(
            "-" + self._within(_Binding.PRODUCT), self._owner, _Binding.SUM
        )

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return _call("abs", [self])

    def sqrt(self) -> Expression:
        """The square root, which `numpy.sqrt` calls."""
        return _call("sqrt", [self])

    def __le__(self, other: Operand) -> Comparison:
        return self._compare("<=", other)

    def __ge__(self, other: Operand) -> Comparison:
        return self._compare(">=", other)

    def __eq__(self, other: Operand) -> Comparison:  # type: ignore[override]
        return self._compare("==", other)

    def __lt__(self, other: object) -> NoReturn:
        raise TypeError(
            "a constraint cannot be strict: write <= or >=. For max and min of "
            "expressions, use seqbound.maximum and seqbound.minimum"
        )

    __gt__ = __lt__
    __hash__ = Formula.__hash__

    def __float__(self) -> NoReturn:
        raise TypeError(
            f"`{self._text:.60}` is no number. Use seqbound.sqrt for roots, and "
            "dtype=object for arrays; there is no exp, log or sin"
        )

    def _compare(self, sign: str, other: Operand) -> Comparison:
        if not _is_operand(other):
            return NotImplemented  # type: ignore[no-any-return]
        right = _lifted(other)
        return Comparison(f"{self} {sign} {right}", _owner_of([self, right]))

    def _within(self, needed: _Binding) -> str:
        return self._text if self._binding >= needed else f"({self._text})"


Operand: TypeAlias = Expression | Number

# For each sign: how its result binds, and how its left and right operands must.
_SIGNS = {
    " + ": (_Binding.SUM, _Binding.SUM, _Binding.SUM),
    " - ": (_Binding.SUM, _Binding.SUM, _Binding.PRODUCT),
    "*": (_Binding.PRODUCT, _Binding.PRODUCT, _Binding.PRODUCT),
    "/": (_Binding.PRODUCT, _Binding.PRODUCT, _Binding.POWER),
    "^": (_Binding.POWER, _Binding.ATOM, _Binding.ATOM),
}


def _is_operand(value: object) -> bool:
    return isinstance(value, Expression) or is_number(value)


def _lifted(value: object) -> Expression:
    if isinstance(value, Expression):
        return value
    text = spelt(value)
    if text.endswith("i"):
        raise InputError(f"a model's numbers are real, and this is {value}")
    if text.startswith("-"):
        return Expression(text, None, _Binding.SUM)
    return Expression(text, None, _Binding.PRODUCT if "/" in text else _Binding.ATOM)


def _owner_of(parts: list[Expression]) -> object:
    owners = {part._owner for part in parts} - {None}
    if len(owners) > 1:
        raise InputError("this expression mixes the variables of two models")
    return owners.pop() if owners else None


def _infix(left: Operand, sign: str, right: Operand) -> Expression:
    if not (_is_operand(left) and _is_operand(right)):
        # An array then applies the operation to each of its entries.
        return NotImplemented  # type: ignore[no-any-return]
    a, b = _lifted(left), _lifted(right)
    binding, left_needs, right_needs = _SIGNS[sign]
    second = b._within(right_needs)
    if second.startswith("-"):
        # Only a sum leaves a sign bare, and `a + -b + c` is `a - b + c`.
        sign, second = " - ", second[1:]
    return Expression(a._within(left_needs) + sign + second, _owner_of([a, b]), binding)


def _call(function: str, arguments: Iterable[object]) -> Expression:
    parts = [_lifted(argument) for argument in arguments]
    return Expression(f"{function}({', '.join(map(repr, parts))})", _owner_of(parts))


def sqrt(x: Operand) -> Expression:
    """The exact square root, of an expression or of a number."""
    return _call("sqrt", [x])


def maximum(first: Operand, *others: Operand) -> Expression:
    """The greatest of these. Python's own `max` cannot compare expressions."""
    return _call("max", [first, *others])


def minimum(first: Operand, *others: Operand) -> Expression:
    """The least of these."""
    return _call("min", [first, *others])
