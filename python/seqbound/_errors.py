"""The exceptions. Their messages are those of the command line."""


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


class Note(UserWarning):
    """What the command line prints as `note:`, such as how far a POVM was moved."""

    __module__ = "seqbound"


class ModelWarning(UserWarning):
    """A model is valid, but there are signs that it does not say what was meant."""

    __module__ = "seqbound"
