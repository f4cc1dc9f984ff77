"""The parts of a two-sided theorem for all rounds, and a process's controller."""

from __future__ import annotations

import html
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple


class LongRun(NamedTuple):
    """Every limit point of the optimum over N^`power` lies between these two."""

    lower: Fraction
    upper: Fraction
    power: int
    """0 for the total, and 1 for the average a round."""


class PeriodicStrategy(NamedTuple):
    """One strategy for every number of rounds."""

    parameters: dict[str, Fraction]
    prefix: list[dict[str, Fraction]]
    """The controls of the first rounds."""
    cycle: list[dict[str, Fraction | str]]
    """Those of the later ones in turn. One that follows the state is an expression."""


class Move(NamedTuple):
    """What a controller may do in one of its states on one signal."""

    state: int
    signal: str
    answer: str
    next: int
    probability: Fraction
    """Of that answer and that next state together."""


class Controller(list[Move]):
    """An automaton's moves, which print as a table. It starts in state 0."""

    def __init__(self, moves: Iterable[Move] = (), table: str = "") -> None:
        super().__init__(moves)
        self._table = table

    def __str__(self) -> str:
        return self._table

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._table)

    def _repr_html_(self) -> str:
        # These classes keep a `$` in a user's name from being typeset.
        classes = "tex2jax_ignore mathjax_ignore"
        return f'<pre class="{classes}">{html.escape(self._table)}</pre>'
