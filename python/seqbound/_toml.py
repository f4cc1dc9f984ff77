"""Python's values as the TOML file that the command line reads."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ._errors import InputError
from ._formula import ComplexFormula, Formula, is_complex, not_real, note_plain_array
from ._numbers import scalar, spelt


def plain(value: Any, what: str, owner: object = None) -> Any:
    """Dictionaries, lists and strings alone, with numbers spelt and `None` left out.

    Errors call the value `what`. Any variable in it must belong to the model `owner`.
    """
    value = dense(value, what)
    if value is None:
        return None
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Formula):
        if value._owner not in (None, owner):
            raise InputError(f"{what}: `{value!r:.60}` is of another model")
        return repr(value)
    # Only outside a model does a file read `i` as the imaginary unit.
    if isinstance(value, ComplexFormula) or (owner and is_complex(value)):
        raise InputError(f"{what}: {not_real(value)}")
    if isinstance(value, Mapping):
        prefix = what and f"{what}."
        table = {
            _name(key): plain(item, prefix + _name(key), owner)
            for key, item in value.items()
        }
        if len(table) < len(value):
            raise InputError(f"{what}: two of its keys are spelt alike")
        return {key: item for key, item in table.items() if item is not None}
    if isinstance(value, Iterable) and not isinstance(value, set | frozenset | bytes):
        items = [plain(item, what, owner) for item in value]
        if None in items:
            raise InputError(f"{what}: expected a value, and found None")
        return items
    if owner and type(value).__name__ in ("bool", "bool_"):
        raise InputError(
            f"{what}: expected an expression, and found {value}. A comparison of numbers "
            "alone gives that, as does one of `.imag` of a plain NumPy array"
        )
    try:
        return spelt(value)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def _name(key: object) -> str:
    is_fraction = isinstance(key, int | Fraction) and not isinstance(key, bool)
    return spelt(key) if is_fraction else str(key)


def dense(value: Any, what: str) -> Any:
    """An ordinary array for a sparse one or a `numpy.matrix`, whose rows are matrices."""
    if hasattr(value, "toarray"):
        return value.toarray()
    if hasattr(value, "_knows_its_parts") or not hasattr(value, "__array__"):
        return scalar(value)
    masked = sys.modules.get("numpy.ma")
    if masked is not None and masked.is_masked(value):
        raise InputError(f"{what}: this array has masked entries: fill them in")
    array = value.__array__()
    note_plain_array(array)
    return scalar(array)


def shape(value: Any) -> tuple[int, ...]:
    """The lengths of the first list at each depth of a plain value."""
    if not isinstance(value, list):
        return ()
    return (len(value), *shape(value[0])) if value else (0,)


def labelled(names: list[str], items: Any, what: str) -> dict[str, Any]:
    """A plain list with an item for each name, as a table."""
    if shape(items)[:1] != (len(names),):
        found = f"the shape {shape(items)}" if isinstance(items, list) else repr(items)
        raise InputError(f"{what}: expected {len(names)} items, and found {found:.60}")
    return dict(zip(names, items, strict=True))


def numbered(given: Any, count: int, what: str) -> list[str]:
    """The names that were given for this many things, or else their numbers."""
    numbers = [str(number) for number in range(count)]
    if given is None:
        return numbers
    names = list(labelled(numbers, plain(given, what), what).values())
    if len(shape(names)) != 1 or len(set(map(str, names))) < count:
        raise InputError(f"{what}: expected {count} different names")
    return names


def distribution(names: list[str], value: Any, what: str) -> Any:
    """A plain name, position, table or list of probabilities, as a file gives it."""
    if isinstance(value, list):
        chances = labelled(names, value, what).items()
        return {name: chance for name, chance in chances if chance != "0"}
    if isinstance(value, str) and value not in names:
        return {str(number): name for number, name in enumerate(names)}.get(
            value, value
        )
    return value


def write(keys: Mapping[str, Any], comment: str) -> tuple[str, list[str]]:
    """The file of some plain keys, and for each of its lines the key that it holds."""
    top, tables = [(f"# {comment}", "")], []
    for key, value in keys.items():
        if isinstance(value, dict):
            sections = [(f"[{_key(key)}]", key, value)]
        elif value and all(isinstance(item, dict) for item in value):
            sections = [
                (f"[[{_key(key)}]]", f"{key}[{n}]", item)
                for n, item in enumerate(value)
            ]
        else:
            top.append((_entry(key, value), key))
            continue
        for heading, place, table in sections:
            tables += [("", ""), (heading, place)]
            tables += [(_entry(k, item), f"{place}.{k}") for k, item in table.items()]
    lines = top + tables
    return "".join(f"{line}\n" for line, _ in lines), [place for _, place in lines]


def _entry(key: str, value: Any) -> str:
    return f"{_key(key)} = {_inline(value, is_text=key in _TEXTS)}"


# These keys hold strings, even when they look like numbers.
_TEXTS = {"word", "inputs", "sum"}


def _inline(value: Any, is_text: bool = False) -> str:
    if isinstance(value, dict):
        entries = ", ".join(_entry(key, item) for key, item in value.items())
        return f"{{ {entries} }}" if entries else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    is_whole = not is_text and re.fullmatch(r"0|-?[1-9][0-9]{0,17}", value)
    return str(value) if is_whole else _string(value)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", key) else _string(key)


def _string(text: str) -> str:
    # JSON's escapes are TOML's, but for this one character.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
