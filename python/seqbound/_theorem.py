"""What the verifier has accepted."""

from __future__ import annotations

import html
import json
import math
import os
import warnings
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from . import _native
from ._errors import InputError, Note, Rejected
from ._fractions import printable
from ._limits import Controller, LongRun, Move, PeriodicStrategy
from ._model import Model, problem_of
from ._numbers import Number, exact, flags, shown
from ._problem import File, Problem
from ._repetition import Repetition
from ._waiting import wait_for

# A notebook folds a statement of more lines than this away.
_SHORT_STATEMENT = 12


class Strategy(NamedTuple):
    """The run that reaches the other end of the interval."""

    parameters: dict[str, Fraction]
    controls: list[dict[str, Fraction]]
    """One dictionary a round."""


class Sample(NamedTuple):
    """A point of a learning curve."""

    start: int
    stage: str
    """`screening` or `bound`."""
    step: int
    estimate: float
    """It is not proved."""


class Estimate(NamedTuple):
    """The optimum seems to be about `coefficient`·N^`power` for large N. It is not
    proved. With the power 0, the coefficient is the limit."""

    coefficient: float
    power: int
    error: float
    """The error of the extrapolation. A search that misses the best strategy is further off."""
    words: str


def _count(rounds: Number) -> Fraction:
    count = exact(rounds)
    if count.denominator != 1:
        raise InputError(
            f"the number of rounds is {shown(rounds)}: give a whole number"
        )
    return count


def _control(written: str) -> Fraction | str:
    try:
        return Fraction(written)
    except ValueError:
        return written


class Theorem:
    """A verified certificate. Each number is exact, or `None` if it says nothing of it."""

    def __init__(self, certificate: bytes, limits: list[str]) -> None:
        """Runs the verifier. Call `verify` instead."""
        self._limits = limits
        self._verified = wait_for(lambda: _native.Verified(certificate, limits))

    @property
    def lower(self) -> Fraction | None:
        """At most the optimum. The strategy gives it, or for a cost the proof."""
        return self._number("lower")

    @property
    def upper(self) -> Fraction | None:
        """At least the optimum. The proof gives it, or for a cost the strategy."""
        return self._number("upper")

    @property
    def is_exact(self) -> bool:
        """Whether `lower` and `upper` are equal."""
        return self.lower is not None and self.lower == self.upper

    @property
    def sense(self) -> str:
        """`max` for a reward, and `min` for a cost."""
        return str(self._line.get("sense", "max"))

    @property
    def rounds(self) -> int | None:
        """The number of rounds, or `None` in a theorem for all of them."""
        return self._verified.rounds()

    @property
    def first_round(self) -> int | None:
        """A theorem for all rounds holds from this N on."""
        return self._line.get("from")

    @property
    def formula(self) -> str | None:
        """The bound of a theorem for all rounds, as a function of N."""
        return self._line.get("formula")

    @property
    def limit(self) -> Fraction | None:
        """The limit of the bound as N grows, if it is finite. The optimum's may differ."""
        return self._number("limit")

    def at(self, rounds: Number) -> Fraction:
        """The proved bound for this many rounds, rounded outward if it is very long."""
        bound: Fraction = printable(self._verified.at(_count(rounds)))
        return bound

    @property
    def strategy_formula(self) -> str | None:
        """What one strategy reaches in a theorem for all rounds, as a function of N."""
        return self._line.get("strategy_formula")

    @property
    def strategy_first_round(self) -> int | None:
        """That formula holds from this N on."""
        return self._line.get("strategy_from")

    @property
    def strategy_limit(self) -> Fraction | None:
        """The limit of that formula, if it is finite."""
        return self._number("strategy_limit")

    def strategy_at(self, rounds: Number) -> Fraction | None:
        """That formula's value, if it covers this many rounds. It is rounded as `at` is."""
        bound: Fraction | None = printable(self._verified.attained_at(_count(rounds)))
        return bound

    @property
    def long_run(self) -> LongRun | None:
        """Where both sides leave the optimum, or its average, as N grows."""
        limits = printable(self._verified.long_run())
        return None if limits is None else LongRun(*limits)

    @property
    def periodic_strategy(self) -> PeriodicStrategy | None:
        """The one strategy of a theorem for all rounds, if it has one."""
        attained = printable(self._verified.attained())
        if attained is None:
            return None
        parameters, controls, _ = self._verified.names()
        return PeriodicStrategy(
            dict(zip(parameters, attained[0], strict=False)),
            [dict(zip(controls, values, strict=False)) for values in attained[1]],
            [dict(zip(controls, map(_control, t), strict=False)) for t in attained[2]],
        )

    @property
    def controller(self) -> Controller | None:
        """The classical automaton that plays against a process, with the file's names."""
        problem = self._problem()
        found = self._verified.controller(problem._stated if problem else None)
        if found is None:
            return None
        return Controller((Move(*line) for line in printable(found[0])), found[1])

    @property
    def type_i(self) -> Fraction | None:
        """The type-I error of a test for magic states. A protocol's is its maximum."""
        return self._number("type_i")

    @property
    def type_ii_upper(self) -> Fraction | None:
        """An upper bound on the type-II error of a test for magic states."""
        return self._number("type_ii_upper")

    @property
    def type_ii(self) -> Fraction | None:
        """A protocol's type-II error on its target."""
        return self._number("type_ii")

    @property
    def type_ii_if_positive(self) -> Fraction | None:
        """A protocol's type-II error on a target that is not known to be a state."""
        return self._number("type_ii_if_positive")

    @property
    def null(self) -> str | None:
        """The states over which a protocol's type-I error is taken: `separable`, which
        means fully separable, or `biseparable`."""
        return self._verified.null()

    def product(self) -> list[tuple[list[int], list[complex]]] | None:
        """The biseparable state that reaches `lower`, in floating point. For each of its
        two factors, the systems counted from 1, and a unit vector."""
        factors = self._verified.product()
        if factors is None:
            return None
        kets = [(part, [complex(re, im) for re, im in ket]) for part, ket in factors]
        lengths = [math.hypot(*map(abs, ket)) for _, ket in kets]
        return [
            (part, [z / length for z in ket])
            for (part, ket), length in zip(kets, lengths, strict=True)
        ]

    def repeat(
        self,
        runs: int | None = None,
        threshold: int | None = None,
        *,
        type_i: Number | str | None = None,
        type_ii: Number | str | None = None,
        rounds: int | None = None,
        is_probability: bool = False,
    ) -> Repetition:
        """The test that asks for `threshold` passes in `runs` runs, with its p-value.

        Or give `type_i`, and perhaps `type_ii`, for the fewest runs with those errors.
        The total must be a probability of passing, as for `seqbound repeat`.
        """
        counts = {"runs": runs, "threshold": threshold, "rounds": rounds}
        errors = {"type_i": type_i, "type_ii": type_ii}
        words = flags({**counts, **errors, "is_probability": is_probability})
        return Repetition(*printable(wait_for(lambda: self._verified.repeat(words))))

    @property
    def statement(self) -> str:
        """What is bounded, in the verifier's own words and on one line."""
        return str(self._line["statement"])

    @property
    def sha256(self) -> str:
        """The hash that `verify` prints."""
        return str(self._line["sha256"])

    @property
    def strategy(self) -> Strategy | None:
        """The run that the certificate exhibits, if it has one."""
        played = printable(self._verified.strategy())
        if played is None:
            return None
        parameters, controls, _ = self._verified.names()
        return Strategy(
            dict(zip(parameters, played[0], strict=False)),
            [dict(zip(controls, values, strict=False)) for values in played[1]],
        )

    def states(self) -> list[dict[str, Fraction]]:
        """The state before each round of the strategy, or if it is enclosed the lower ends."""
        names = self._verified.names()[2]
        states = printable(wait_for(self._verified.states))
        return [dict(zip(names, state, strict=False)) for state in states]

    def kraus(self) -> dict[tuple[int, int], list[list[list[complex]]]] | None:
        """A quantum automaton's strategy in floating point: for each input and output,
        its Kraus operators. The symbols of words are numbered in sorted order, and
        those of a process as its statement numbers them."""
        operators = self._verified.kraus()
        if operators is None:
            return None
        maps: dict[tuple[int, int], list[list[list[complex]]]] = {}
        for fed, emitted, weight, matrix in operators:
            root = float(weight) ** 0.5
            rows = [[root * complex(re, im) for re, im in row] for row in matrix]
            maps.setdefault((fed, emitted), []).append(rows)
        return maps

    def is_about(self, problem: Problem | Model) -> bool:
        """Whether this is a theorem about that problem, as `seqbound check` decides. A
        problem that leaves its number of rounds open takes the theorem's."""
        given = problem_of(problem)
        if not given._is_complete:
            given = given._over(self.rounds, self.rounds is None)
        return self._verified.is_about(given._stated)

    def save(self, path: File, *, force: bool = False) -> None:
        """Writes the certificate, as `seqbound prove` would.

        A narrower one of the same problem stays, unless `force`. A `Note` warns of that,
        and of any other file that is replaced.
        """
        problem = self._problem()
        note = self._verified.save(
            Path(path), force, problem._path if problem else None
        )
        if note is not None:
            warnings.warn(note.replace("--force", "force=True"), Note, stacklevel=2)

    def __bytes__(self) -> bytes:
        """The certificate file."""
        return self._verified.contents()

    def _number(self, key: str) -> Fraction | None:
        number: Fraction | None = printable(self._verified.number(key))
        return number

    def _problem(self) -> Problem | None:
        return None

    @cached_property
    def _line(self) -> dict[str, Any]:
        return dict(json.loads(self._verified.json()))

    @cached_property
    def _text(self) -> tuple[str, str]:
        """The statement and the results, as the verifier lays them out."""
        problem = self._problem()
        return self._verified.text(problem._stated if problem else None)

    def __str__(self) -> str:
        return "".join(self._text)

    def __repr__(self) -> str:
        results = "; ".join(self._results())
        return f"<seqbound.{type(self).__name__}: {results}>"

    def _results(self) -> list[str]:
        return [line.strip() for line in self._text[1].strip().splitlines()]

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        question, *details = html.escape(self._text[0]).split("\n")
        plain = 'style="margin: 0.3em 0; white-space: pre-wrap; background: none"'
        parts = [f"<div><b>Theorem.</b> {question}</div>"]
        if details:
            shown = " open" if len(details) <= _SHORT_STATEMENT else ""
            parts.append(
                f"<details{shown}><summary>Statement</summary>"
                f"<pre {plain}>{chr(10).join(details)}</pre></details>"
            )
        items = "".join(f"<li>{html.escape(line)}</li>" for line in self._results())
        parts.append(f'<ul style="margin: 0.3em 0; font-weight: 600">{items}</ul>')
        parts.append(f"<small>Verified, with sha256 <code>{self.sha256}</code></small>")
        # These classes keep a `$` in a user's name from being typeset.
        return (
            '<div class="tex2jax_ignore mathjax_ignore" '
            'style="border-left: 3px solid #2e8b57; padding-left: 0.8em">'
            f"{''.join(parts)}</div>"
        )

    def __getstate__(self) -> dict[str, Any]:
        public = {name: value for name, value in vars(self).items() if name[0] != "_"}
        return {"certificate": bytes(self), "limits": self._limits, "public": public}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Only the verifier makes a theorem, even of a pickle.
        Theorem.__init__(self, state["certificate"], state["limits"])
        vars(self).update(state["public"])


class Proof(Theorem):
    """The theorem that `prove` found."""

    problem: Problem
    """What was asked, with the number of rounds that it was proved for."""
    notes: list[str]
    """Every `Note` of the search, such as why the interval is wider than was asked."""
    estimate: Estimate | None = None
    """For all rounds, where the best strategies that were found are heading."""
    unmatched: str | None = None
    """For all rounds, a remark if no one strategy keeps up with the best for each N."""

    def __init__(
        self, verified: _native.Verified, problem: Problem, notes: list[str]
    ) -> None:
        self._verified, self._limits = verified, []
        self.problem, self.notes = problem, notes

    def _problem(self) -> Problem:
        return self.problem

    def _asides(self) -> list[tuple[str, str]]:
        """What is said beside the theorem, each with its label."""
        estimate = self.estimate.words if self.estimate else None
        asides = {"estimate, not proved": estimate, "remark": self.unmatched}
        return [(label, words) for label, words in asides.items() if words]

    def __str__(self) -> str:
        lines = (f"\n  {label}: {words}" for label, words in self._asides())
        return super().__str__() + "".join(lines)

    def _repr_html_(self) -> str:
        return super()._repr_html_() + "".join(
            f"<div><i>{label.capitalize()}:</i> {html.escape(words)}</div>"
            for label, words in self._asides()
        )


class Optimum(Proof):
    """The bound of the policy that `optimize` found. Its `problem` has that policy filled
    in. It does not prove that no policy is better."""

    policy: dict[str, Fraction]
    curve: list[Sample]


def verify(certificate: File | bytes, **limits: int) -> Theorem:
    """Rechecks a certificate, given as a path or as bytes, or raises `Rejected`.

    The `limits` are those of the `verify` command, such as `max_work=100_000`.
    """
    if isinstance(certificate, bytes | bytearray | memoryview):
        return Theorem(bytes(certificate), flags(limits))
    try:
        return Theorem(Path(certificate).read_bytes(), flags(limits))
    except Rejected as error:
        raise Rejected(f"{os.fspath(certificate)} is rejected: {error}") from None


def repeat(
    certificate: Theorem | File | bytes,
    runs: int | None = None,
    threshold: int | None = None,
    **question: Any,
) -> Repetition:
    """`Theorem.repeat`, for a theorem or for a certificate that is verified first."""
    theorem = certificate if isinstance(certificate, Theorem) else verify(certificate)
    return theorem.repeat(runs, threshold, **question)
