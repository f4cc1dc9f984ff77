"""Arrays of expressions. This module alone needs NumPy, and is imported on first use.

Each call of NumPy on an expression, or on an array of them, passes through `_call`. That
reads its numbers as they would be read alone, and gives back arrays of this module.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ._errors import InputError
from ._formula import (
    ComplexFormula,
    Formula,
    complex_formulas,
    is_complex,
    note_plain_array,
)
from ._hazards import is_supervised, supervised
from ._numbers import is_number, scalar, shown, spelt

# NumPy would turn each of their results into a `bool`.
_COMPARISONS = (np.less_equal, np.greater_equal, np.equal)


def call_ufunc(
    _: object, ufunc: Any, method: str, *inputs: Any, **keywords: Any
) -> Any:
    """The `__array_ufunc__` of expressions and their arrays."""

    def run(*inputs: Any, **keywords: Any) -> Any:
        # Only these methods take no indices.
        count = len(inputs) if method in ("__call__", "outer") else 1
        operands = [*map(_objects, inputs[:count]), *inputs[count:]]
        if method == "at":
            operands[0] = _bare(inputs[0])
            operands[2:] = map(_objects, inputs[2:])
        if "out" in keywords:
            keywords["out"] = tuple(map(_bare, keywords["out"]))
        if ufunc in _COMPARISONS:
            keywords.setdefault("dtype", object)
        return getattr(ufunc, method)(*operands, **keywords)

    return _call(run, *inputs, **keywords)


def call_function(
    _: object, /, func: Any, types: object, args: Any, kwargs: Any
) -> Any:
    """The `__array_function__` of expressions and their arrays."""

    def run(*arguments: Any, **keywords: Any) -> Any:
        own: Any = np.empty(0).__array_function__
        return own(func, (np.ndarray,), arguments, keywords)

    corrected = _CORRECTED.get(func)
    return _call(partial(corrected, run) if corrected else run, *args, **kwargs)


class Variables(np.ndarray[Any, Any]):
    """An array of expressions. NumPy's own would turn each comparison into a `bool`, and
    take every object for its own real part."""

    _knows_its_parts = True
    # This makes `A.dot(x)` one of these arrays.
    __array_priority__ = 1.0
    __array_ufunc__ = call_ufunc
    __array_function__ = call_function

    @property  # type: ignore[misc]
    def real(self) -> Any:
        return _part("real", self)

    @property  # type: ignore[misc]
    def imag(self) -> Any:
        return _part("imag", self)

    def dot(self, other: Any, out: Any = None) -> Any:
        return np.dot(self, other, out)

    def __mul__(self, other: Any) -> Any:
        # A `numpy.matrix` makes `*` the product of matrices.
        is_matrix = isinstance(other, np.matrix)
        return np.dot(self, other) if is_matrix else super().__mul__(other)

    def __setitem__(self, index: Any, value: Any) -> None:
        _call(partial(super().__setitem__, index), value)
        _wrapped(self[index])


class ComplexArray(NDArrayOperatorsMixin):
    """`Variables` with complex entries. NumPy turns a subclass into a plain array without
    asking it, as in `numpy.asarray`, but it must ask this wrapper."""

    _knows_its_parts = True
    _array: Variables
    __array_ufunc__ = call_ufunc
    __array_function__ = call_function

    def __init__(self, array: Variables) -> None:
        vars(self)["_array"] = array

    @property  # type: ignore[misc]
    def __class__(self) -> Any:
        # So `isinstance` takes it for the array that it stands for.
        return Variables

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        note_plain_array(self._array)
        return self._array.astype(object if dtype is None else dtype, copy=bool(copy))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        found = getattr(self._array, name)
        return partial(_call, found) if callable(found) else _wrapped(found)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._array, name, value)

    def __getitem__(self, index: Any) -> Any:
        return _wrapped(self._array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        self._array[index] = value

    def __mul__(self, other: Any) -> Any:
        return _call(operator.mul, self, other)

    def __len__(self) -> int:
        return len(self._array)

    def __iter__(self) -> Iterator[Any]:
        return map(_wrapped, self._array)

    def __bool__(self) -> bool:
        return bool(self._array)

    def __repr__(self) -> str:
        with supervised():
            return repr(self._array)

    def __str__(self) -> str:
        with supervised():
            return str(self._array)

    def __copy__(self) -> Any:
        return self.copy()

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return _wrapped, (self._array,)


def _call(function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    arrays: list[Any] = []
    given = _prepared(arguments, arrays)
    named = {name: _prepared(value, arrays) for name, value in keywords.items()}
    if any(map(_is_narrow, _listed(keywords.get("out")))):
        raise TypeError("an array of floats cannot hold expressions: use dtype=object")
    with supervised():
        result = function(*given, **named)
    # The call may have written to them.
    for array in arrays:
        note_plain_array(array)
    return _wrapped(result)


def _listed(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def _is_narrow(value: Any) -> bool:
    """Whether these are floats with fewer digits than Python's."""
    return isinstance(value, np.ndarray | np.generic) and value.dtype.char in "efF"


def _prepared(value: Any, plain_arrays: list[Any]) -> Any:
    """An argument for NumPy. Any arrays in it that are not ours join the list."""
    if type(value) is ComplexArray:
        return value._array
    if type(value) in (list, tuple):
        return type(value)(_prepared(item, plain_arrays) for item in value)
    if np.ma.is_masked(value):
        raise InputError("this array has masked entries: fill them in")
    if _is_narrow(value):
        return _as_printed(value)
    if isinstance(value, np.ndarray) and not isinstance(value, Variables):
        plain_arrays.append(value)
    return value


def _as_printed(narrow: Any) -> Any:
    """Python's floats with the decimals of these. A cast would make 0.1 into 0.10000000149."""

    def widened(number: Any) -> float:
        return float(spelt(number)) if np.isfinite(number) else float(number)

    is_real = narrow.dtype.kind == "f"
    wide: Any = np.array(narrow, dtype=float if is_real else complex, subok=True)
    wide.flat = [
        widened(z) if is_real else complex(widened(z.real), widened(z.imag))
        for z in narrow.flat
    ]
    return wide if wide.ndim else wide.item()


def _bare(value: Any) -> Any:
    return value.view(np.ndarray) if isinstance(value, Variables) else value


def _objects(value: Any) -> Any:
    """An array of objects. A common type of number would round 2**60 + 1 beside 0.5."""
    if isinstance(value, np.ndarray):
        return _bare(value)
    if isinstance(value, list | tuple):
        value = [scalar(_objects(item)) for item in value]
    return np.array(value, dtype=object)


def _wrapped(result: Any) -> Any:
    """What the user gets for a result of NumPy's."""
    if type(result) in (list, tuple):
        return type(result)(map(_wrapped, result))
    if isinstance(result, ComplexFormula):
        result._read()
    if type(result) is ComplexArray or not isinstance(result, np.ndarray):
        return result
    if result.dtype != object:
        return _bare(result)
    if type(result) not in (np.ndarray, Variables):
        # Another kind of array has rules of its own, such as `*` for a matrix.
        note_plain_array(result)
        return result
    if is_supervised():
        return result.view(Variables)
    if not result.ndim:
        return _wrapped(result[()])
    for entry in complex_formulas(result.flat):
        entry._read()
    array = result.view(Variables)
    return ComplexArray(array) if _has_complex(array) else array


def _has_complex(value: Any) -> bool:
    return any(map(is_complex, _objects(value).flat))


def _part(name: str, array: Any) -> Any:
    with supervised():
        part = np.frompyfunc(operator.attrgetter(name), 1, 1)(_bare(array))
    if isinstance(part, np.ndarray):
        # It is a copy, so writing to it would not change the array as it does for numbers.
        part.flags.writeable = False
    return _wrapped(part)


def _norm(run: Callable[..., Any], x: Any, *arguments: Any, **keywords: Any) -> Any:
    return run(np.abs(x) if _has_complex(x) else x, *arguments, **keywords)


def _correlate(run: Callable[..., Any], a: Any, v: Any, mode: str = "valid") -> Any:
    return run(a, np.conjugate(_objects(v).astype(object)), mode)


def _undecided(*_: object, **__: object) -> NoReturn:
    raise TypeError("whether an expression is real depends on its variables")


# These functions tell complex from real by the `dtype`, and so take objects for real.
_CORRECTED: dict[object, Callable[..., Any]] = {
    np.linalg.norm: _norm,
    np.correlate: _correlate,
    np.iscomplexobj: lambda _, x: _has_complex(x),
    np.isrealobj: lambda _, x: not _has_complex(x),
    np.iscomplex: _undecided,
    np.isreal: _undecided,
}


def _entries(value: Any, plain_arrays: list[Any]) -> Any:
    """A plain copy of an array or of nested lists, whose numbers are unchanged."""
    with supervised():
        return np.array(_objects(_prepared(value, plain_arrays)), dtype=object)


def array(value: Any) -> Any:
    """An array of this module, with the entries of any array or nested lists."""
    plain_arrays: list[Any] = []
    try:
        entries = _entries(value, plain_arrays)
    except InputError:
        raise
    except ValueError:
        raise InputError("the rows of an array must have one length") from None
    for entry in entries.flat:
        if not (isinstance(entry, Formula | ComplexFormula) or is_number(entry)):
            raise InputError(
                "expected numbers and expressions in rows of one length, "
                f"and found {shown(entry)}"
            )
    for given in plain_arrays:
        for entry in complex_formulas(given.flat):
            entry._hazards.left_plain_array()
    return _wrapped(entries)


def part(name: str, value: Any) -> Any:
    """The `real` or `imag` part of any array or nested lists."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return getattr(value, name)
    found = getattr(array(value), name)
    return np.asmatrix(found) if isinstance(value, np.matrix) else found


def declared(
    declare: Callable[..., object], name: str, shape: Any, *arguments: Any
) -> Variables:
    """The array of `declare("x_i_j", ...)`, each with its entry of the arguments."""
    try:
        variables = np.empty(shape, dtype=object)
    except (TypeError, ValueError, MemoryError):
        raise InputError(
            f"{name}: {shown(shape)} is not the shape of an array"
        ) from None
    try:
        spread = [np.broadcast_to(_entries(a, []), variables.shape) for a in arguments]
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except ValueError:
        raise InputError(
            f"{name}: expected one number, or an array in the shape {variables.shape}"
        ) from None
    for index in np.ndindex(variables.shape):
        entry = "_".join(map(str, [name, *index]))
        variables[index] = declare(entry, *(given[index] for given in spread))
    return variables.view(Variables)
