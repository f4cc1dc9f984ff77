"""Arrays of variables. This module alone needs NumPy, and is imported on first use."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ._errors import InputError


class Variables(np.ndarray[Any, Any]):
    """An array of expressions. NumPy's own would turn each comparison into a `bool`, and
    take every object for its own real part."""

    def __le__(self, other: object) -> Any:
        return _entrywise(operator.le, self, other)

    def __ge__(self, other: object) -> Any:
        return _entrywise(operator.ge, self, other)

    def __eq__(self, other: object) -> Any:
        return _entrywise(operator.eq, self, other)

    @property  # type: ignore[misc]
    def real(self) -> Any:
        return _entrywise(operator.attrgetter("real"), self)

    @property  # type: ignore[misc]
    def imag(self) -> Any:
        return _entrywise(operator.attrgetter("imag"), self)

    def __array_wrap__(self, array: Any, *_: Any, **__: Any) -> Any:
        # A sum is an expression, and no array without axes.
        return array.view(Variables) if array.ndim else array[()]


def _entrywise(function: Callable[..., object], *arrays: object) -> Any:
    return np.frompyfunc(function, len(arrays), 1)(*arrays)


def declared(
    declare: Callable[..., object], name: str, shape: Any, *arguments: Any
) -> Variables:
    """The array of `declare("x_i_j", ...)`, each with its entry of the arguments."""
    try:
        variables = np.empty(shape, dtype=object).view(Variables)
    except (TypeError, ValueError, MemoryError):
        raise InputError(
            f"{name}: {shape!r:.60} is not the shape of an array"
        ) from None
    try:
        spread = [np.broadcast_to(given, variables.shape) for given in arguments]
    except ValueError:
        raise InputError(
            f"{name}: expected one number, or an array in the shape {variables.shape}"
        ) from None
    for index in np.ndindex(variables.shape):
        entry = "_".join(map(str, [name, *index]))
        variables[index] = declare(entry, *(given[index] for given in spread))
    return variables
