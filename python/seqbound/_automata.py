"""What an automaton with a few states, or a few levels, can do at best."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError
from ._numbers import Array, Number, shown, spelt, whole
from ._problem import Problem
from ._toml import distribution, labelled, numbered, plain, shape

# Floating point leaves far less than this, and a slip of the hand far more.
TOLERANCE = 1e-9


def _automaton(states: int, quantum: bool, **keys: object) -> dict[str, object]:
    return {"levels" if quantum else "states": states, **keys}


def tick(states: int, length: int | None = None, *, quantum: bool = False) -> Problem:
    """The greatest probability that an automaton emits the one-tick word 0…01.

    Leave out the `length` to prove with `all_rounds=True`.
    """
    keys = {"rounds": length, "automaton": _automaton(states, quantum)}
    return Problem._of("model", keys)


def sequence(
    states: int,
    word: str | None = None,
    inputs: str | None = None,
    *,
    sum: str | Mapping[str, Number] | None = None,
    quantum: bool = False,
) -> Problem:
    """The greatest probability that an automaton emits `word` when it is fed `inputs`.

    In their place, `sum` weighs several words: `"01|00 - 1/2*10|11"`, or
    `{"01|00": 1, "10|11": -0.5}`.
    """
    if (word is None) == (sum is None):
        raise InputError("give either a word or a sum")
    if isinstance(sum, Mapping):
        for term in sum:
            # A weight would reach only the first word of "01 + 10".
            if not isinstance(term, str) or set(term) & set("+-−–*"):
                raise InputError(
                    f'sum: each key is one word, such as "01|00", and not {shown(term)}'
                )
        terms = (f"{spelt(weight)}*{term}" for term, weight in sum.items())
        sum = " ".join(t if t.startswith("-") else f"+{t}" for t in terms).lstrip("+")
    if not all(isinstance(text, str | None) for text in (word, inputs, sum)):
        raise InputError('give a word as a string, such as "0010"')
    table = _automaton(states, quantum, word=word, inputs=inputs, sum=sum)
    return Problem._of("model", {"automaton": table})


def process(
    transitions: Array,
    *,
    states: int,
    rounds: int | None = None,
    start: Array = 0,
    signals: Array = None,
    payoff: Array = None,
    reward: Array = None,
    last: Array = None,
    discount: Number | None = None,
    quantum: bool = False,
    names: Array = None,
    answers: Array = None,
    tolerance: Number = TOLERANCE,
    invariants: Iterable[str] | None = None,
    induction: Mapping[str, Any] | None = None,
) -> Problem:
    """The best expected total of an automaton with this many `states` against a process.

    In the state s the automaton reads the signal `signals[s]`, or y with probability
    `signals[s, y]`, and gives an answer a. That earns `payoff[s, a]`. The process then
    enters t with probability `transitions[s, a, t]`, which earns `reward[t]`, and
    `last[t]` too in the last round. `start` is a state or a distribution.

    The states have `names` and the answers `answers`, or else their numbers.
    Probabilities that do not sum to 1 exactly are moved by at most `tolerance`.
    `invariants` and `induction` are advice for the prover, as in a file.
    """
    moves = plain(transitions, "transitions")
    if len(shape(moves)) != 3 or shape(moves)[0] != shape(moves)[2]:
        raise InputError(
            "transitions: expected the shape (states, answers, states), "
            f"and found {shape(moves)}"
        )
    names = numbered(names, len(moves), "names")
    answers = numbered(answers, len(moves[0]), "answers")

    def by_state(value: Array, what: str) -> dict[str, Any]:
        return {} if value is None else labelled(names, plain(value, what), what)

    def by_number(value: Any) -> Any:
        is_row = isinstance(value, list)
        return labelled(numbered(None, len(value), ""), value, "") if is_row else value

    columns = {
        "signal": {s: by_number(y) for s, y in by_state(signals, "signals").items()},
        "payoff": {
            s: labelled(answers, row, f"payoff[{s}]")
            for s, row in by_state(payoff, "payoff").items()
        },
        "next": {
            s: {
                a: distribution(names, row, f"transitions[{s}, {a}]")
                for a, row in labelled(answers, rows, f"transitions[{s}]").items()
            }
            for s, rows in by_state(moves, "transitions").items()
        },
        "reward": by_state(reward, "reward"),
        "last": by_state(last, "last"),
    }
    keys = {
        "rounds": rounds,
        "discount": discount,
        "tolerance": tolerance,
        "answers": answers,
        "invariants": invariants,
        "induction": induction,
        "start": distribution(names, plain(start, "start"), "start"),
        "process": {
            s: {key: column.get(s) for key, column in columns.items()} for s in names
        },
    }
    return Problem._of("process", keys, states=whole(states, "states"), quantum=quantum)
