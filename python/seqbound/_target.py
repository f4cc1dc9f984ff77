"""A protocol's target. A vector or a density matrix is laid out as a matrix product."""

from __future__ import annotations

import os
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from ._errors import InputError
from ._numbers import Array, is_number, shown, whole
from ._problem import Problem
from ._toml import dense, plain, shape, write

# The greatest bond that a file may have.
_MAX_BOND = 64


def _table(target: Array, d: int, noises: dict[str, object]) -> tuple[Any, int | None]:
    """A target's table, and its number of systems if it is given by its entries."""
    table, noise, systems = plain(target, "target"), plain(noises, ""), None
    if table is None and noise:
        raise InputError("noise needs a target state")
    if isinstance(table, list):
        systems = _systems(len(table), d)
        table = _matrix_product(dense(target, "target"), table, d, systems)
    elif isinstance(table, str):
        table = {"state": table}
    if isinstance(table, dict):
        table |= noise
    return table, systems


def target_file(
    target: Array, rounds: int | None, d: int | None, **noises: object
) -> Problem:
    """A file with this target, to design a test for. It need be no whole protocol."""
    if isinstance(target, str) and target.lower().endswith(".toml"):
        target = Path(target)
    if isinstance(target, os.PathLike):
        name, path = os.fspath(target), Path(target).absolute()
        target = Problem("protocol", path.read_bytes(), _name=name, _path=path)
    if isinstance(target, Problem):
        if d is not None or plain(noises, ""):
            raise InputError("a file has its own `dimension` and `white_noise`")
        return target._over(rounds, False)
    if target is None:
        raise InputError("give the `target`: a name, a vector or a density matrix")
    d = 2 if d is None else whole(d, "dimension")
    table, systems = _table(target, d, noises)
    keys = plain({"rounds": systems, "dimension": d, "target": table}, "")
    text, places = write(keys, "seqbound optimize protocol --target FILE")
    made = Problem("protocol", text.encode(), _places=tuple(places))
    return replace(made, _only_rounds=systems)._over(rounds, False)


def with_target(
    keys: dict[str, Any], target: Array, d: int, **noises: object
) -> Problem:
    """The protocol of these keys, for systems of dimension d, with this target."""
    table, systems = _table(target, d, noises)
    if systems is None:
        return Problem._of("protocol", keys | {"target": table})
    problem = Problem._of("protocol", keys | {"rounds": systems, "target": table})
    return replace(problem, _only_rounds=systems)._over(keys["rounds"], False)


def _systems(length: int, d: int) -> int:
    for count in range(1, length):
        if d**count == length:
            return count
        if not 1 < d**count < length:
            break
    raise InputError(
        f"target: its length, {length}, is no power of the dimension {shown(d)}"
    )


def _matrix_product(
    given: Any, rows: list[Any], d: int, systems: int
) -> dict[str, Any]:
    """The table of an array, whose plain form is `rows`."""
    side, shapes = len(rows), {shape(row) for row in rows}
    if shapes in ({()}, {(1,)}):
        amplitudes = rows if shapes == {()} else [row[0] for row in rows]
        return {"state": "mps", "sites": _sites(amplitudes, d, systems)}
    if shapes != {(side,)}:
        raise InputError(
            "target: expected a vector or a square matrix, "
            f"and found the shape {shape(rows)}"
        )
    for i, j in product(range(side), repeat=2):
        a, b = given[i][j], given[j][i]
        if is_number(a) and is_number(b) and a != b.conjugate():
            raise InputError(
                f"target: entry ({i}, {j}) is not exactly Hermitian. "
                "To remove rounding errors, give (rho + rho.conj().T)/2"
            )
    # A matrix is a vector in which each system has a pair of levels, a row and a column.
    places = [(0, 0)]
    for _ in range(systems):
        pairs = product(places, range(d), range(d))
        places = [(row * d + i, column * d + j) for (row, column), i, j in pairs]
    sites = _sites([rows[row][column] for row, column in places], d * d, systems)
    paired = [[site[i * d : (i + 1) * d] for i in range(d)] for site in sites]
    return {"state": "mpo", "sites": paired}


def _sites(amplitudes: list[Any], d: int, systems: int) -> list[list[Any]]:
    """The bonds only carry the levels towards the middle site, which holds the
    amplitudes, so no number is changed."""
    before, after = (systems - 1) // 2, systems // 2
    if d**after > _MAX_BOND:
        raise InputError("target: this array is too large. Give it as a matrix product")

    def site(k: int, level: int) -> list[list[Any]]:
        if k < before:
            rows, columns = range(d**k), range(d ** (k + 1))
            return [[int(c == r * d + level) for c in columns] for r in rows]
        width = d ** (systems - 1 - k)
        if k > before:
            rows, columns = range(width * d), range(width)
            return [[int(r == level * width + c) for c in columns] for r in rows]
        starts = ((r * d + level) * width for r in range(d**before))
        return [amplitudes[start : start + width] for start in starts]

    return [[site(k, level) for level in range(d)] for k in range(systems)]
