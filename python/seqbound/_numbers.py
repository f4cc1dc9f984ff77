"""Python's and NumPy's numbers as the exact text that a file or a flag would have."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from ._errors import InputError

Number: TypeAlias = int | float | Fraction | Decimal
"""A float stands for the decimal that Python prints, so 0.1 is exactly 1/10."""
Array: TypeAlias = Any
"""A NumPy array, or nested lists of numbers."""


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Complex | Decimal)


def spelt(value: object) -> str:
    """A number as text. A complex one is written with `i`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Complex | Decimal):
        raise InputError(f"expected a number, and found {value!r:.60}")
    if isinstance(value, numbers.Rational):
        try:
            return str(Fraction(int(value.numerator), int(value.denominator)))
        except ValueError:
            raise InputError("this number has too many digits") from None
    if isinstance(value, numbers.Real | Decimal):
        # NumPy's shorter floats print their own shortest decimals.
        text = float.__repr__(value) if isinstance(value, float) else str(value)
        if "n" in text.lower():
            raise InputError(f"expected a finite number, and found {text}")
        return text.removesuffix(".0") if value else "0"
    real, imaginary = spelt(value.real), spelt(value.imag)
    if imaginary == "0":
        return real
    sign = "-" if imaginary.startswith("-") else "+"
    return f"{real} {sign} {imaginary.removeprefix('-')}*i"


def whole(value: object, what: str) -> int:
    """A count, which may be of any type of number."""
    if isinstance(value, bool) or not is_number(value) or not spelt(value).isdigit():
        raise InputError(f"{what} is {value!r:.60}: give a whole number from 1")
    return int(spelt(value))


def flags(options: Mapping[str, object]) -> list[str]:
    """Keywords as the command line's flags: `max_cases=8` is `--max-cases=8`."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if getattr(value, "dtype", None) == "bool":
            value = bool(value)
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            try:
                text = value if isinstance(value, str) else spelt(value)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
            words.append(f"{flag}={text}")
    return words
