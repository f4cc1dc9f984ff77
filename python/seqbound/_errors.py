"""The exceptions. Their messages are those of the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._theorem import Proof


class Error(Exception):
    """The base of seqbound's errors."""

    __module__ = "seqbound"


class InputError(Error, ValueError):
    """A problem, an option or a path cannot be used."""

    __module__ = "seqbound"


class NoBound(Error):
    """The input was fine, but the search ended without any bound."""

    __module__ = "seqbound"


class Rejected(Error):
    """The verifier does not accept a certificate."""

    __module__ = "seqbound"


class NotExact(Error):
    """`exact=True` was not met. `proof` is the narrowest interval that was proved."""

    __module__ = "seqbound"
    proof: Proof


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `proof` is the best one so far, if there is one."""

    __module__ = "seqbound"
    proof: Proof | None = None


class Note(UserWarning):
    """What the command line prints as `note:`, such as how far a POVM was moved."""

    __module__ = "seqbound"
