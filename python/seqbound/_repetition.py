"""A test that is run many times."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any


@dataclass(frozen=True, repr=False)
class Repetition:
    """The test that rejects the null hypothesis if `threshold` of `runs` runs pass."""

    runs: int
    threshold: int
    null: str
    """The null hypothesis in words."""
    type_i: Fraction
    """At least the chance of so many passes under the null hypothesis."""
    type_ii: Fraction | None
    """At least the chance of fewer, on copies of the target."""
    type_ii_if_positive: Fraction | None
    """That bound, for a target that is not known to be a state."""
    _text: str = field(compare=False)

    @property
    def p_value(self) -> Fraction:
        """At least the p-value of `threshold` passes. It is `type_i`."""
        return self.type_i

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        lines = "; ".join(line.strip(" .") for line in self._text.splitlines())
        return f"<seqbound.Repetition: {lines}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._text)
