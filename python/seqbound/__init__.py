"""Exact, checkable bounds on time-ordered processes.

>>> import seqbound
>>> m = seqbound.Model()
>>> tails = m.parameter("tails", 0, 1)
>>> waiting = m.state("waiting", start=1)
>>> m.next(waiting, waiting * tails)
>>> m.maximise(last=waiting * (1 - tails))
>>> seqbound.prove(m, rounds=5, exact=True).upper
Fraction(256, 3125)

State a problem with `Model`, `load` or a family such as `tick` or `protocol`. `prove` and
`optimize` give a `Proof`, and `verify` gives the `Theorem` of a certificate file.
"""

from . import _native
from ._automata import process, sequence, tick
from ._errors import Error, InputError, ModelWarning, NoBound, Note, Rejected
from ._expression import ComplexExpression, Expression
from ._formula import Comparison
from ._functions import array, imag, maximum, minimum, real, sqrt
from ._limits import Controller, LongRun, Move, PeriodicStrategy
from ._model import Model
from ._problem import Problem, load
from ._quantum import bit_sequence, game, ghz, magic, protocol
from ._repetition import Repetition
from ._search import Interrupted, NotExact, optimize, prove
from ._theorem import (
    Estimate,
    Optimum,
    Proof,
    Sample,
    Strategy,
    Theorem,
    repeat,
    verify,
)

__version__ = _native.VERSION

__all__ = [
    "Comparison",
    "ComplexExpression",
    "Controller",
    "Error",
    "Estimate",
    "Expression",
    "InputError",
    "Interrupted",
    "LongRun",
    "Model",
    "ModelWarning",
    "Move",
    "NoBound",
    "NotExact",
    "Note",
    "Optimum",
    "PeriodicStrategy",
    "Problem",
    "Proof",
    "Rejected",
    "Repetition",
    "Sample",
    "Strategy",
    "Theorem",
    "array",
    "bit_sequence",
    "game",
    "ghz",
    "imag",
    "load",
    "magic",
    "maximum",
    "minimum",
    "optimize",
    "process",
    "protocol",
    "prove",
    "real",
    "repeat",
    "sequence",
    "sqrt",
    "tick",
    "verify",
]
