"""Expressions in a model's variables. Each is only its text in a model file."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Iterable
from enum import IntEnum
from functools import reduce
from typing import Any, NoReturn, TypeAlias

from ._errors import InputError
from ._formula import Comparison, ComplexFormula, Formula, is_complex, not_real
from ._numbers import Number, is_number, scalar, seems_widened, shown, spelt

# No expression in a file may have a higher degree.
_MAX_DEGREE = 128

# The method that each of NumPy's operations calls on its right operand.
_REFLECTED = {
    "add": "__radd__",
    "subtract": "__rsub__",
    "multiply": "__rmul__",
    "divide": "__rtruediv__",
    "power": "__rpow__",
    "less_equal": "__ge__",
    "greater_equal": "__le__",
    "equal": "__eq__",
    "less": "__gt__",
    "greater": "__lt__",
    "not_equal": "__ne__",
}


class _Binding(IntEnum):
    """How tightly a text holds together, which decides where it needs brackets."""

    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


class _NumPyOperand:
    """Takes over NumPy's calls, which would otherwise give plain arrays of objects."""

    def __array_ufunc__(
        self, ufunc: Any, method: str, *inputs: Any, **keywords: Any
    ) -> Any:
        from . import _arrays

        if method == "__call__" and not keywords and is_number(inputs[0]):
            # NumPy's scalars pass their operators on to this method. Giving the work back to
            # them would never end.
            name = _REFLECTED.get(ufunc.__name__)
            if name is None or not hasattr(self, name):
                return NotImplemented
            return getattr(self, name)(inputs[0])
        return _arrays.call_ufunc(self, ufunc, method, *inputs, **keywords)

    def __array_function__(self, *call: Any) -> Any:
        from . import _arrays

        return _arrays.call_function(self, *call)


class Expression(Formula, _NumPyOperand):
    """A variable, or what `+ - * / **`, `abs`, `sqrt`, `maximum` and `minimum` make."""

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
        return call("abs", [self])

    def sqrt(self) -> Expression:
        """The square root, which `numpy.sqrt` calls."""
        return call("sqrt", [self])

    @property
    def real(self) -> Expression:
        """Itself, as every variable is real."""
        return self

    @property
    def imag(self) -> Expression:
        return _lifted(0)

    def conjugate(self) -> Expression:
        return self

    conj = conjugate

    @property
    def __array_interface__(self) -> NoReturn:
        # NumPy asks this of each item of a list that it turns into an array.
        if self._owner is not None:
            self._owner._hazards.boxed(self._text)
        raise AttributeError("__array_interface__")

    def _transcendental(self) -> NoReturn:
        raise TypeError(
            "a model has no exp, log, sin or cos. For an angle, take two unknowns "
            "with c**2 + s**2 == 1, and otherwise a polynomial near the function"
        )

    # NumPy's functions look for methods of their own names.
    exp = log = log2 = log10 = sin = cos = tan = tanh = _transcendental

    def __xor__(self, other: object) -> NoReturn:
        raise TypeError("write a power with **, and not with ^")

    def __ne__(self, other: object) -> NoReturn:
        raise TypeError("a constraint cannot be `!=`: write <=, >= or ==")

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
        _note_hazards(self, other)
        return Comparison(f"{self} {sign} {right}", _owner_of([self, right]))

    def _within(self, needed: _Binding) -> str:
        return self._text if self._binding >= needed else f"({self._text})"


Operand: TypeAlias = Expression | Number


class ComplexExpression(ComplexFormula[Expression], _NumPyOperand):
    """What arithmetic makes of expressions and complex numbers, as in tr(ρE).

    A model takes its `real` and `imag` parts and its `abs`, or a Hermitian matrix of them.
    """

    def conjugate(self) -> ComplexExpression:
        return ComplexExpression(self.real, _combination((-1, self.imag)))

    conj = conjugate

    def __add__(self, other: Any) -> Any:
        return _infix(self, " + ", other)

    def __radd__(self, other: Any) -> Any:
        return _infix(other, " + ", self)

    def __sub__(self, other: Any) -> Any:
        return _infix(self, " - ", other)

    def __rsub__(self, other: Any) -> Any:
        return _infix(other, " - ", self)

    def __mul__(self, other: Any) -> Any:
        return _infix(self, "*", other)

    def __rmul__(self, other: Any) -> Any:
        return _infix(other, "*", self)

    def __truediv__(self, other: Any) -> Any:
        return _infix(self, "/", other)

    def __rtruediv__(self, other: Any) -> Any:
        return _infix(other, "/", self)

    def __pow__(self, other: Any) -> Any:
        return _infix(self, "^", other)

    def __neg__(self) -> Any:
        return _infix(-1, "*", self)

    def __pos__(self) -> ComplexExpression:
        return self

    def __abs__(self) -> Expression:
        return _Modulus(self.real**2 + self.imag**2)

    def _compare(self, other: object) -> NoReturn:
        raise TypeError(f"`{shown(self)}` is complex: compare its .real and .imag")

    __le__ = __ge__ = __lt__ = __gt__ = __eq__ = _compare
    __hash__ = object.__hash__


class _Modulus(Expression):
    """A root whose square needs no root, and so no further variable in the proof."""

    def __init__(self, square: Expression) -> None:
        super().__init__(repr(square.sqrt()), square._owner)
        self._square = square

    def __pow__(self, other: Operand) -> Expression:
        is_square = is_number(other) and other == 2
        return self._square if is_square else super().__pow__(other)


# For each sign: how its result binds, and how its left and right operands must.
_SIGNS = {
    " + ": (_Binding.SUM, _Binding.SUM, _Binding.SUM),
    " - ": (_Binding.SUM, _Binding.SUM, _Binding.PRODUCT),
    "*": (_Binding.PRODUCT, _Binding.PRODUCT, _Binding.PRODUCT),
    "/": (_Binding.PRODUCT, _Binding.PRODUCT, _Binding.POWER),
    "^": (_Binding.POWER, _Binding.ATOM, _Binding.ATOM),
}


def _is_operand(value: object) -> bool:
    return isinstance(value, Expression | ComplexExpression) or is_number(value)


def parts(value: Any) -> tuple[Expression, Expression]:
    """The real and the imaginary part."""
    if is_complex(value):
        return _lifted(value.real), _lifted(value.imag)
    return _lifted(value), _lifted(0)


def _lifted(value: object) -> Expression:
    if isinstance(value, Expression):
        return value
    if is_complex(value):
        raise InputError(not_real(value))
    text = spelt(value)
    if text.startswith("-"):
        return Expression(text, None, _Binding.SUM)
    return Expression(text, None, _Binding.PRODUCT if "/" in text else _Binding.ATOM)


def _owner_of(operands: list[Expression]) -> object:
    owners = {operand._owner for operand in operands} - {None}
    if len(owners) > 1:
        raise InputError("this expression mixes the variables of two models")
    return owners.pop() if owners else None


def _note_hazards(expression: object, other: Any) -> None:
    """Records what is suspect in an operation on these two."""
    if not isinstance(expression, Expression) or expression._owner is None:
        return
    hazards = expression._owner._hazards
    if is_complex(other):
        hazards.met_complex(expression._text)
    if type(other) in (float, complex):
        for part in filter(seems_widened, [other.real, other.imag]):
            hazards.widened(part)


def _infix(left: object, sign: str, right: object) -> Expression:
    if not (_is_operand(left) and _is_operand(right)):
        # An array then applies the operation to each of its entries.
        return NotImplemented  # type: ignore[no-any-return]
    _note_hazards(left, right)
    _note_hazards(right, left)
    if is_complex(left) or is_complex(right):
        # Typed as the usual case, since no annotation can tell 1j from 1.0.
        return _complex_infix(left, sign, right)  # type: ignore[return-value]
    a, b = _lifted(left), _lifted(right)
    binding, left_needs, right_needs = _SIGNS[sign]
    second = b._within(right_needs)
    if second.startswith("-"):
        # Only a sum leaves a sign bare, and `a + -b + c` is `a - b + c`.
        sign, second = " - ", second[1:]
    return Expression(a._within(left_needs) + sign + second, _owner_of([a, b]), binding)


def _combination(*products: tuple[Operand, ...]) -> Expression:
    """A sum of products, without the zeros that fill Pauli matrices and real parts."""
    terms = [
        reduce(operator.mul, map(_lifted, factors))
        for factors in products
        if "0" not in map(repr, factors)
    ]
    return reduce(operator.add, terms) if terms else _lifted(0)


def _complex_infix(left: object, sign: str, right: object) -> ComplexExpression:
    (a, b), (c, d) = parts(left), parts(right)
    if sign == " + ":
        return ComplexExpression(_combination((a,), (c,)), _combination((b,), (d,)))
    if sign == " - ":
        return _complex_infix(left, " + ", _complex_infix(-1, "*", right))
    if sign == "*":
        real, imag = _combination((a, c), (-1, b, d)), _combination((a, d), (b, c))
        return ComplexExpression(real, imag)
    if sign == "/":
        if not is_complex(right):
            return ComplexExpression(a / c, b / c)
        above = _complex_infix(left, "*", ComplexExpression(c, d).conjugate())
        return _complex_infix(above, "/", c**2 + d**2)
    right = scalar(right)
    if not isinstance(right, numbers.Integral) or int(right) < 0:
        raise InputError("a complex power needs a whole exponent from 0")
    if int(right) > _MAX_DEGREE:
        raise InputError(f"a complex power may have an exponent up to {_MAX_DEGREE}")
    power = ComplexExpression(*parts(1))
    for _ in range(int(right)):
        power = _complex_infix(power, "*", left)
    return power


def call(function: str, arguments: Iterable[object]) -> Expression:
    """One of the functions of a model file, applied to these arguments."""
    given = [_lifted(argument) for argument in arguments]
    if not given:
        raise InputError(f"{function} needs at least one value")
    return Expression(f"{function}({', '.join(map(repr, given))})", _owner_of(given))
