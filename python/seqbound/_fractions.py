"""Fractions of any length. Python refuses to print a whole number of over 4,300 digits."""

from __future__ import annotations

import decimal
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

# A program may lower Python's limit to 640 digits, and this many bits stay below that.
_SHORT_BITS = 2000

_AS_DECIMAL = re.compile(r".*?(?:\.(\d+))?[eEfFgG%]", re.DOTALL)
_AS_RATIO = re.compile(r"(.?[<>^])?([-+ ]?)#?(\d*)([,_]?)", re.DOTALL)


def bits(value: Fraction) -> int:
    """The length of the numerator or of the denominator, whichever is greater."""
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def ratio(value: Fraction, sign: str = "", separator: str = "") -> str:
    """What `str` gives, at any length: the limit does not apply to a `Decimal`."""
    grouping = separator and ","
    text = format(Decimal(value.numerator), f"{sign}{grouping}f")
    if value.denominator != 1:
        text += "/" + format(Decimal(value.denominator), f"{grouping}f")
    return text.replace(",", separator)


class LongFraction(Fraction):
    """A `Fraction` that can be printed and pickled, as can the results of its arithmetic."""

    __slots__ = ()

    def __str__(self) -> str:
        return ratio(self)

    def __repr__(self) -> str:
        return f"Fraction({Decimal(self.numerator)}, {Decimal(self.denominator)})"

    def __format__(self, specification: str, /) -> str:
        try:
            return super().__format__(specification)
        except (TypeError, ValueError):
            if found := _AS_DECIMAL.fullmatch(specification):
                return self._rounded(int(found[1] or 6), specification)
            if found := _AS_RATIO.fullmatch(specification):
                align, sign, width, separator = found.groups()
                return format(ratio(self, sign, separator), (align or ">") + width)
            raise

    def _rounded(self, places: int, specification: str) -> str:
        if specification[-1] != "%" and "." not in specification:
            specification = f"{specification[:-1]}.{places}{specification[-1]}"
        # With spare digits, this mode leaves a second rounding as good as a single one.
        digits = int(self).bit_length() // 3 + places + 5
        context = decimal.Context(
            digits, decimal.ROUND_05UP, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[]
        )
        quotient = context.divide(self.numerator, self.denominator)
        context.rounding = decimal.ROUND_HALF_EVEN
        with decimal.localcontext(context):
            return format(quotient, specification)

    def __reduce__(self) -> tuple[Any, ...]:
        # The oldest protocols of pickle write whole numbers in decimal.
        return _from_hexadecimal, (hex(self.numerator), hex(self.denominator))


def _from_hexadecimal(numerator: str, denominator: str) -> LongFraction:
    return LongFraction(int(numerator, 16), int(denominator, 16))


def printable(value: Any) -> Any:
    """This value, with each long fraction in it made a `LongFraction`."""
    if isinstance(value, list | tuple):
        return type(value)(map(printable, value))
    is_long = isinstance(value, Fraction) and bits(value) > _SHORT_BITS
    return LongFraction(value) if is_long else value


def _staying_printable(name: str) -> Callable[..., Any]:
    method = getattr(Fraction, name)
    return lambda *arguments, **keywords: printable(method(*arguments, **keywords))


_BINARY = ["add", "sub", "mul", "truediv", "mod", "divmod", "pow"]
for _name in [
    *_BINARY,
    *(f"r{name}" for name in _BINARY),
    "pos",
    "neg",
    "abs",
    "round",
]:
    setattr(LongFraction, f"__{_name}__", _staying_printable(f"__{_name}__"))
