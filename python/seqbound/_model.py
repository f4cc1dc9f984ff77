"""A sequential model, built up from variables. It has the keys of a model file."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from functools import cached_property, partial
from typing import Any, TypeAlias

from . import _toml
from ._errors import InputError
from ._expression import Expression, parts
from ._formula import Comparison, is_complex
from ._hazards import Hazards, warn
from ._numbers import Array, Number, is_number, shown, spelt, whole
from ._problem import File, Problem

Value: TypeAlias = Expression | Number | str
"""A string is an expression as a model file would have it."""
ByRound: TypeAlias = Value | Iterable[Value]
"""Round k takes item k of a list, which repeats when it runs out."""
Condition: TypeAlias = Comparison | str

_VARIABLES = ("policy", "parameters", "controls", "state", "definitions")
# A name that is neither a function's nor the exponent of a number.
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*\b(?!\s*\()")


class Model:
    """A state that evolves for N rounds under parameters and controls, earning rewards.

    In each round the controls are chosen, the constraints must hold, `each` is earned,
    and all coordinates of the state move at once. Round k counts `discount`^(k-1).
    """

    def __init__(
        self, *, rounds: int | None = None, discount: Value | None = None
    ) -> None:
        self._keys: dict[str, Any] = {}
        self._keys |= self._plain({"rounds": rounds, "discount": discount}, "")

    def parameter(
        self,
        name: str,
        low: Value | None = None,
        high: Value | None = None,
        *,
        values: Iterable[Value] | None = None,
    ) -> Expression:
        """An unknown that is the same in every round, in a range or among `values`."""
        return self._unknown("parameters", name, low, high, values)

    def control(
        self,
        name: str,
        low: Value | None = None,
        high: Value | None = None,
        *,
        values: Iterable[Value] | None = None,
    ) -> Expression:
        """An unknown that is chosen afresh in each round."""
        return self._unknown("controls", name, low, high, values)

    def state(
        self, name: str, start: Value, *, range: tuple[Value, Value] | None = None
    ) -> Expression:
        """A coordinate of the state. Its `range` is a claim, and no constraint."""
        if isinstance(self._plain(start, f"state.{name}"), list):
            raise InputError(f"state.{name}: it starts at an array, so call `states`")
        return self._declare("state", name, {"start": start, "range": range})

    def parameters(
        self,
        name: str,
        shape: int | tuple[int, ...],
        low: Array = None,
        high: Array = None,
        *,
        values: Iterable[Value] | None = None,
    ) -> Array:
        """A NumPy array of parameters, which are called `name_0`, `name_1` and so on."""
        return self._unknowns("parameters", name, shape, low, high, values)

    def controls(
        self,
        name: str,
        shape: int | tuple[int, ...],
        low: Array = None,
        high: Array = None,
        *,
        values: Iterable[Value] | None = None,
    ) -> Array:
        """A NumPy array of controls."""
        return self._unknowns("controls", name, shape, low, high, values)

    def states(
        self, name: str, start: Array, *, range: tuple[Value, Value] | None = None
    ) -> Array:
        """A NumPy array of coordinates of the state, in the shape of `start`."""
        from ._arrays import declared

        starts = self._plain(start, f"state.{name}")
        state = partial(self.state, range=range)
        return declared(state, name, _toml.shape(starts), starts)

    def define(self, name: str, value: ByRound) -> Expression:
        """A name for an expression, or for a list of them that take turns by round."""
        return self._declare("definitions", name, value)

    @property
    def round(self) -> Expression:
        """The number of the round, from 1."""
        return Expression("round", self)

    @property
    def last_round(self) -> Expression:
        """The number of rounds, N."""
        return Expression("rounds", self)

    @property
    def clock(self) -> Expression:
        """For `induction`: rate^k in round k, or 1/k if there is no rate."""
        return Expression("α" if self._has("alpha") else "alpha", self)

    def next(self, state: Expression | Iterable[Expression], value: ByRound) -> None:
        """Says what a coordinate of the state, or an array of them, becomes after each
        round."""
        name = self._plain(state, "next")
        if isinstance(name, list):
            moves = self._plain(value, "next")
            if _toml.shape(moves) != _toml.shape(name):
                raise InputError(
                    f"next: the state has the shape {_toml.shape(name)}, "
                    f"and its next value {_toml.shape(moves)}"
                )
            for coordinate, move in zip(name, moves, strict=False):
                self.next(coordinate, move)
            return
        if not isinstance(name, str) or name not in self._keys.get("state", {}):
            raise InputError(f"`{name!s:.60}` is not a coordinate of the state")
        self._keys["state"][name] |= self._plain({"next": value}, f"state.{name}")

    def maximise(
        self, each: ByRound | None = None, *, last: Value | None = None
    ) -> None:
        """Sets the reward: `each` in every round, and `last` as well in round N, before
        that round's move."""
        self._set_total("reward", each, last)

    def minimise(
        self, each: ByRound | None = None, *, last: Value | None = None
    ) -> None:
        """Sets a cost in place of a reward."""
        self._set_total("cost", each, last)

    maximize = maximise
    minimize = minimise

    def require(
        self, *conditions: Condition | Iterable[Condition], final: bool = False
    ) -> None:
        """Constraints that hold in rounds 1 to N or, if `final`, after round N's move."""
        self._extend("final" if final else "constraints", conditions)

    def require_semidefinite(self, matrix: Iterable[Iterable[Value]]) -> None:
        """A Hermitian matrix that must be positive semidefinite in rounds 1 to N."""
        rows = self._plain(_symmetric(matrix), "semidefinite")
        self._keys.setdefault("semidefinite", []).append(rows)

    def claim(self, *conditions: Condition | Iterable[Condition]) -> None:
        """Comparisons that no run breaks anyway. The prover proves them or drops them."""
        self._extend("invariants", conditions)

    def cut(self, *expressions: Value) -> None:
        """Expressions in the parameters along which it is good to split into cases."""
        self._extend("cuts", expressions)

    def induction(
        self,
        *invariants: Condition,
        rate: Value | None = None,
        divisors: Iterable[Value] | None = None,
    ) -> None:
        """Claims that depend on `round` or `clock`, for a proof for all rounds."""
        table = {"invariants": invariants, "rate": rate, "divisors": divisors}
        self._keys["induction"] = self._plain(table, "induction")

    def policy(self, name: str, low: Value, high: Value) -> Expression:
        """A number that `optimize` chooses, before the worst case is chosen."""
        return self._declare("policy", name, {"range": [low, high]})

    def simplex_policy(self, name: str, weights: int) -> list[Expression]:
        """Probabilities that `optimize` chooses."""
        self._declare("policy", name, {"simplex": weights})
        return [Expression(f"{name}_{n}", self) for n in range(weights)]

    def povm_policy(
        self, name: str, outcomes: int, dimension: int = 2
    ) -> list[dict[str, Expression]]:
        """A POVM that `optimize` chooses. A qubit's effect is w + xX + yY + zZ under the
        keys `w`, `x`, `y` and `z`. Others have `re_i_j` for i ≤ j and `im_i_j` for i < j."""
        self._declare("policy", name, {"povm": outcomes, "dimension": dimension})
        pairs = [(i, j) for i in range(dimension) for j in range(i, dimension)]
        parts = [f"re_{i}_{j}" for i, j in pairs]
        parts += [f"im_{i}_{j}" for i, j in pairs if i < j]
        keys = list("wxyz") if dimension == 2 else parts
        return [
            {key: Expression(f"{name}_{b}_{key}", self) for key in keys}
            for b in range(outcomes)
        ]

    def problem(self, rounds: int | None = None) -> Problem:
        """The model as it is now. Later changes do not affect it."""
        problem = self._problem(rounds)
        self._warn(rounds)
        return problem

    def _problem(self, rounds: int | None) -> Problem:
        if not self._keys.keys() & {"reward", "cost"}:
            raise InputError("the model has no total: call maximise or minimise")
        given = {} if rounds is None else {"rounds": rounds}
        return Problem._of("model", given | self._keys | given)

    def save(
        self, path: File, *, rounds: int | None = None, force: bool = False
    ) -> None:
        """Writes the model file, as `Problem.save` does."""
        self.problem(rounds).save(path, force=force)

    def __str__(self) -> str:
        """The model file so far."""
        return _toml.write(self._keys, "A seqbound model")[0].rstrip()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    @cached_property
    def _hazards(self) -> Hazards:
        return Hazards()

    def _warn(self, rounds: int | None) -> None:
        """Tells of each sign that the model is not the one that was meant."""
        for message in [*self._hazards.messages(), *self._doubts_of_total(rounds)]:
            warn(message)

    def _doubts_of_total(self, rounds: int | None) -> Iterator[str]:
        table = "reward" if "reward" in self._keys else "cost"
        total = self._keys[table]
        has_unknowns = self._keys.keys() & {"parameters", "controls", "policy"}
        # The reader has a note of its own for an empty total.
        if has_unknowns and total and not _names_in(list(total.values())):
            yield (
                f"the {table} is a constant, although the model has unknowns. If it is from "
                "`.imag` of a plain NumPy array, which is all zeros, use seqbound.imag"
            )
        each = total.get("each")
        count = (
            str(self._keys.get("rounds"))
            if rounds is None
            else spelt(whole(rounds, "rounds"))
        )
        if isinstance(each, list) and count.isdigit() and len(count) < 10:
            played = int(count)
            if lost := _names_in(each[played:]) - _names_in(each[:played]):
                yield (
                    f"{table}.each has {len(each)} items, which take turns by round and are "
                    f"not summed. With rounds={played}, no item with `{min(lost)}` counts"
                )

    def _plain(self, value: object, what: str) -> Any:
        return _toml.plain(value, what, self)

    def _has(self, name: str) -> bool:
        return any(name in self._keys.get(table, {}) for table in _VARIABLES)

    def _declare(self, table: str, name: str, meaning: object) -> Expression:
        if not isinstance(name, str):
            raise InputError(f"a variable's name is a string, and not {shown(name)}")
        if self._has(name):
            raise InputError(f"the name `{name}` is taken")
        entry = self._plain({name: meaning}, table)
        self._keys.setdefault(table, {}).update(entry)
        return Expression(name, self)

    def _unknown(
        self,
        table: str,
        name: str,
        low: Value | None,
        high: Value | None,
        values: Iterable[Value] | None,
    ) -> Expression:
        ends = [
            None if is_number(end) and end == infinite else end
            for end, infinite in [(low, -math.inf), (high, math.inf)]
        ]
        if any(isinstance(self._plain(end, name), list) for end in ends):
            raise InputError(f"{name}: give `low` and `high` apart, or `values=[...]`")
        is_range = all(end is not None for end in ends)
        domain = {"range": ends if is_range else None, "values": values}
        variable = self._declare(table, name, domain)
        # A file has a bound on one side among its constraints.
        for end, sign in zip(ends, [">=", "<="], strict=True):
            if end is not None and not is_range:
                self.require(f"{name} {sign} {self._plain(end, name)}")
        return variable

    def _unknowns(
        self,
        table: str,
        name: str,
        shape: object,
        low: Array,
        high: Array,
        values: Array,
    ) -> Array:
        from ._arrays import declared

        unknown = partial(self._unknown, table, values=self._plain(values, name))
        return declared(unknown, name, shape, low, high)

    def _extend(self, key: str, given: Iterable[object]) -> None:
        for item in self._plain(given, key):
            if isinstance(item, list):
                self._extend(key, item)
            else:
                self._keys.setdefault(key, []).append(item)

    def _set_total(self, table: str, each: object, last: object) -> None:
        total = self._plain({"each": each, "last": last}, table)
        before = self._keys.get(table, {})
        if before and total and not before.keys() & total.keys():
            warn(
                f"this call drops the {table}'s `{min(before)}`, as each call replaces the "
                "whole total. To keep both, give `each` and `last` in one call"
            )
        self._keys.pop("cost" if table == "reward" else "reward", None)
        self._keys[table] = total


def _names_in(texts: Any) -> set[str]:
    """The variables in a plain expression, or in nested lists of them."""
    if isinstance(texts, list):
        return {name for text in texts for name in _names_in(text)}
    return set(_NAME.findall(str(texts)))


def _symmetric(matrix: Any) -> Any:
    """[[A, -B], [B, A]] for a matrix A + iB, which is semidefinite just when that is."""

    def items(value: Any) -> list[Any]:
        value = _toml.dense(value, "semidefinite")
        if isinstance(value, str | Mapping | AbstractSet) or not isinstance(
            value, Iterable
        ):
            raise InputError("semidefinite: expected a matrix, by rows")
        return list(value)

    rows = [
        [_toml.dense(entry, "semidefinite") for entry in items(row)]
        for row in items(matrix)
    ]
    if not any(is_complex(entry) for row in rows for entry in row):
        return rows
    split = [[parts(entry) for entry in row] for row in rows]
    above = [[a for a, _ in row] + [-b for _, b in row] for row in split]
    return above + [[b for _, b in row] + [a for a, _ in row] for row in split]


def problem_of(given: object, rounds: int | None = None) -> Problem:
    """A problem, or that of a model, which is about to be used for this many `rounds`."""
    if isinstance(given, Model):
        problem = given._problem(None)
        given._warn(rounds)
        return problem
    if isinstance(given, Problem):
        return given
    raise TypeError(
        f"expected a Model or a Problem, and found {shown(given)}. "
        "seqbound.load reads a file"
    )
