"""Python's and NumPy's numbers as the exact text that a file or a flag would have."""

from __future__ import annotations

import numbers
import struct
import sys
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from ._errors import InputError
from ._fractions import bits, ratio

Number: TypeAlias = int | float | Fraction | Decimal
"""A float stands for the decimal that Python prints, so 0.1 is exactly 1/10."""
Array: TypeAlias = Any
"""A NumPy array, or nested lists of numbers."""

# Writing out a longer number takes seconds, and no file or flag may hold it anyway.
_MAX_BITS = 1 << 18


def scalar(value: Any) -> Any:
    """The one entry of an array without axes. Any other value is left as it is."""
    is_boxed = getattr(value, "ndim", None) == 0 and hasattr(value, "__array__")
    return value[()] if is_boxed and not isinstance(value, str) else value


def is_number(value: object) -> bool:
    return isinstance(scalar(value), numbers.Complex | Decimal)


def shown(value: object) -> str:
    """The beginning of a value, for a message."""
    try:
        return f"{value!r:.60}"
    except ValueError:
        return "a value of thousands of digits"


def exact(value: object) -> Fraction:
    """The fraction that a real number stands for."""
    value = scalar(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    text = spelt(value)
    if text.endswith("i"):
        raise InputError(f"expected a real number, and found {shown(value)}")
    number = Decimal(text)
    if abs(number.adjusted()) > _MAX_BITS:
        raise InputError("this number has too many digits")
    return Fraction(number)


def _decimal(value: object) -> str:
    """The shortest decimal that singles out a float among those of its own width."""
    if isinstance(value, float):
        return float.__repr__(value)
    numpy = sys.modules.get("numpy")
    if numpy is None or not isinstance(value, numpy.floating):
        return str(value)
    # NumPy's `str` depends on its print options.
    text = str(numpy.format_float_scientific(value, trim="-"))
    return (
        text
        if "n" in text or abs(Decimal(text).adjusted()) > 15
        else f"{Decimal(text):f}"
    )


def seems_widened(value: object) -> bool:
    """Whether a float has the long tail of digits that a cast gives to a float32."""
    if not isinstance(value, float) or not 1e-37 < abs(value) < 1e38:
        return False
    (single,) = struct.unpack("f", struct.pack("f", value))
    numerator = abs(value.as_integer_ratio()[0])
    # Few significant bits are the mark of a number such as 2**-30, which is meant as it is.
    is_dense = numerator // (numerator & -numerator) >= 1 << 12
    return (
        single == value
        and is_dense
        and Decimal(_decimal(value)) != Decimal.from_float(value)
    )


def spelt(value: object) -> str:
    """A number as text. A complex one is written with `i`."""
    value = scalar(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Complex | Decimal):
        raise InputError(f"expected a number, and found {shown(value)}")
    if isinstance(value, numbers.Rational):
        fraction = exact(value)
        if bits(fraction) > _MAX_BITS:
            raise InputError("this number has too many digits")
        return ratio(fraction)
    if isinstance(value, numbers.Real | Decimal):
        text = _decimal(value)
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
        raise InputError(f"{what} is {shown(value)}: give a whole number from 1")
    return int(exact(value))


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
