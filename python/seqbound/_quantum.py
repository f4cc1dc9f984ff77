"""Entanglement-detection protocols, preparation games and tests for magic states."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._automata import TOLERANCE
from ._errors import InputError
from ._numbers import Array, Number, whole
from ._problem import Problem
from ._target import with_target
from ._toml import distribution, labelled, numbered, plain, shape

# The keys of a step that are not memory states.
_RESERVED = ("rounds", "otherwise")
_VERDICTS = ["entangled", "separable"]


class _Referee:
    """Turns steps, as arrays or as dictionaries, into the tables of a file."""

    def __init__(self, tables: list[Any], names: Any, measurements: Any, what: str):
        """`tables` are the plain steps. `names` is the argument called `what`."""
        self.measurements: dict[str, Any] = plain(measurements, "measurements") or {}
        if not isinstance(self.measurements, dict):
            raise InputError("measurements: expected a dictionary of names and POVMs")
        arrays = [table for table in tables if isinstance(table, list)]
        if arrays:
            self.names = numbered(names, len(arrays[0]), what)
        elif names is None:
            keys = (key for table in tables if isinstance(table, dict) for key in table)
            self.names = [key for key in dict.fromkeys(keys) if key not in _RESERVED]
        else:
            self.names = plain(names, what)

    def table(self, step: Any, what: str, key: str, ends: list[str]) -> Any:
        """One step, in which `key` leads each outcome to one of `ends`."""
        if not isinstance(step, dict):
            found = shape(step)
            if len(found) != 4 or found[:2] != (len(self.names), len(ends)):
                raise InputError(
                    f"{what}: expected a dictionary, or effects in the shape "
                    f"({len(self.names)}, {len(ends)}, d, d), and found the shape {found}"
                )
            povms = labelled(self.names, step, what).items()
            step = {name: {"measure": povm, key: ends} for name, povm in povms}
        return {
            name: self._named(settings, f"{what}[{name}]")
            for name, settings in step.items()
        }

    def steps(self, steps: list[Any]) -> Any:
        if len(steps) == 1:
            return self.table(steps[0], "step", "next", self.names)
        return [
            self.table(step, f"step[{n}]", "next", self.names)
            for n, step in enumerate(steps)
        ]

    def _named(self, setting: Any, name: str) -> Any:
        """A setting or a list of them, with each POVM moved to the measurements."""
        if isinstance(setting, list):
            return [self._named(s, f"{name}[{n}]") for n, s in enumerate(setting)]
        povm = setting.get("measure") if isinstance(setting, dict) else None
        if not isinstance(povm, list | dict):
            return setting
        for known, effects in self.measurements.items():
            if effects == povm:
                return setting | {"measure": known}
        while name in self.measurements:
            name += "'"
        self.measurements[name] = povm
        return setting | {"measure": name}

    def dimension(self) -> int | None:
        """The dimension of the first effect which is a matrix or a ket."""
        for povm in self.measurements.values():
            for effect in povm if isinstance(povm, list) else []:
                rows = effect.get("ket") if isinstance(effect, dict) else effect
                if isinstance(rows, list):
                    return len(rows)
        return None


def _listed(step: Any) -> list[Any]:
    """One step, or several that take turns, as a plain list of them."""
    steps = plain(step, "step")
    is_list = isinstance(steps, list) and (
        len(shape(steps)) == 5 or any(isinstance(item, dict) for item in steps)
    )
    return list(steps) if is_list else [steps]


def protocol(
    step: Array,
    decision: Array,
    *,
    rounds: int | None = None,
    start: Array = None,
    target: Array = None,
    noise: Number | str | None = None,
    white_noise: Number | str | None = None,
    null: str | None = None,
    memory: Iterable[str] | None = None,
    measurements: Mapping[str, Array] | None = None,
    dimension: int | None = None,
    tolerance: Number = TOLERANCE,
    invariants: Iterable[str] | None = None,
    induction: Mapping[str, Any] | None = None,
) -> Problem:
    """The greatest probability that a protocol calls a separable state entangled.

    In rounds 1 to N - 1, `step[t, u]` is the effect that takes the memory from t to u.
    In round N, `decision[t]` holds the effects of "entangled" and of "separable". Either
    may instead be the table of a protocol file, as a dictionary in which `measure` may be
    an array of effects. Several steps in a list take turns.

    `start` is a memory state or a distribution. `target` is "ghz", "w", "cluster", a
    state vector, a density matrix or the file's table. Effects that are no exact POVM are
    moved to one, by at most `tolerance`.

    With `null="biseparable"` the probability is the greatest over all mixtures of states
    that are each a product across some bipartition, for up to 6 qubits.

    `invariants` and `induction` are advice for the prover, as in a file. In them the name
    of a `memory` state stands for its probability.
    """
    steps, last = _listed(step), plain(decision, "decision")
    referee = _Referee([*steps, last], memory, measurements, "memory")
    tables = {
        "step": referee.steps(steps),
        "decision": referee.table(last, "decision", "say", _VERDICTS),
    }
    d = whole(
        (referee.dimension() or 2) if dimension is None else dimension, "dimension"
    )
    keys = {
        "rounds": rounds,
        "dimension": d,
        "null": null,
        "tolerance": tolerance,
        "memory": referee.names,
        "start": distribution(referee.names, plain(start, "start"), "start"),
        "measurements": referee.measurements or None,
        **tables,
        "invariants": invariants,
        "induction": induction,
    }
    return with_target(keys, target, d, noise=noise, white_noise=white_noise)


def game(
    step: Array,
    scores: Array,
    *,
    player: str = "adaptive",
    rounds: int | None = None,
    start: Array = None,
    states: Array = None,
    constraints: Iterable[str] | None = None,
    parameters: Mapping[str, Any] | None = None,
    ppt: tuple[int, int] | None = None,
    configurations: Iterable[str] | None = None,
    measurements: Mapping[str, Array] | None = None,
    dimension: int | None = None,
    tolerance: Number = TOLERANCE,
    invariants: Iterable[str] | None = None,
    induction: Mapping[str, Any] | None = None,
) -> Problem:
    """The best expected score in a preparation game.

    `step` is as for `protocol`, and covers all N rounds. `scores[t]` is earned for ending
    in the configuration t. The `player` is "adaptive" or "iid", and may be limited to
    `states` (density matrices or kets), by `constraints` with their `parameters`, or to a
    positive partial transpose across parts of the dimensions `ppt`. `invariants` and
    `induction` are as for `protocol`.
    """
    steps, points = _listed(step), plain(scores, "scores")
    referee = _Referee(steps, configurations, measurements, "configurations")
    table = referee.steps(steps)
    if not isinstance(points, dict):
        points = labelled(referee.names, points, "scores")
    prepared = plain(states, "states")
    if isinstance(prepared, list):
        prepared = [{"ket": s} if len(shape(s)) == 1 else s for s in prepared]
    keys = {
        "rounds": rounds,
        "dimension": referee.dimension() if dimension is None else dimension,
        "tolerance": tolerance,
        "configurations": referee.names,
        "start": distribution(referee.names, plain(start, "start"), "start"),
        "measurements": referee.measurements or None,
        "step": table,
        "scores": points,
        "invariants": invariants,
        "induction": induction,
        "player": {
            "kind": player,
            "states": prepared,
            "constraints": constraints,
            "parameters": parameters,
            "ppt": ppt,
        },
    }
    return Problem._of("game", keys)


def magic(
    effects: Array,
    *,
    rounds: int,
    delta: Number | str,
    all_facets: bool = False,
    tolerance: Number = TOLERANCE,
) -> Problem:
    """The sum of the errors of a test for magic states.

    `effects[t, u]` is the qubit effect that takes the configuration t to u. The test
    starts in the first, and says "magic" if it ends in the last half of them.
    """
    povms = plain(effects, "effects")
    if not isinstance(povms, list):
        raise InputError("effects: expected the shape (T, T, 2, 2)")
    keys = {
        "rounds": rounds,
        "delta": delta,
        "facets": "all" if all_facets else "one",
        "tolerance": tolerance,
        "configuration": [{"effects": povm} for povm in povms],
    }
    return Problem._of("magic", keys)


def _built_in(
    name: str, given: dict[str, Any], target: Array, noise: object
) -> Problem:
    text = _native.built_in(name) or ""
    keys = json.loads(_native.keys(name, text.encode()))
    chosen = keys.get("target") if target is None else target
    return with_target(keys | given, chosen, 2, noise=noise)


def ghz(
    rounds: int | None = None,
    *,
    target: Array = None,
    noise: Number | str | None = None,
    null: str | None = None,
) -> Problem:
    """The automaton-guided GHZ game. `noise` depolarises each qubit of the target."""
    return _built_in("ghz", {"rounds": rounds, "null": null}, target, noise)


def bit_sequence(
    rounds: int | None = None,
    *,
    target: Array = None,
    noise: Number | str | None = None,
    null: str | None = None,
) -> Problem:
    """The bit-sequence protocol, in which each outcome is the next setting."""
    return _built_in("bit-sequence", {"rounds": rounds, "null": null}, target, noise)
