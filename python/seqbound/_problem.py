"""A problem is the file that the command line would read, and the flags beside it."""

from __future__ import annotations

import json
import os
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from . import _native, _toml
from ._errors import InputError
from ._numbers import flags, shown, whole
from ._waiting import wait_for

File: TypeAlias = str | os.PathLike[str]

# What the reader calls a file that was made here. Its messages get keys for lines.
_MADE = "<python>"
_PLACE = re.compile(rf"{_MADE}(?::(\d+):\d+)?: ")
_ADVICE = re.compile(r"put `(\w+) = (\S+)` above the first table")

# A file with one of these keys is of that kind, and any other is a model.
_KINDS = {
    "process": ("process", "answers"),
    "protocol": ("memory", "decision"),
    "game": ("configurations", "player"),
    "magic": ("configuration", "delta"),
}


@dataclass(frozen=True, repr=False)
class Problem:
    """A question for `prove` or `optimize`. `load`, `Model.problem` and the families
    make one, and check it at once if they know its number of rounds."""

    kind: str
    """`model`, `process`, `protocol`, `game` or `magic`, as on the command line."""
    _contents: bytes
    _flags: tuple[str, ...] = ()
    _name: str = _MADE
    _path: Path | None = field(default=None, compare=False)
    _places: tuple[str, ...] = ()
    _rounds: int | None = None
    _all_rounds: bool = False
    _only_rounds: int | None = None
    """The number of systems in a target that was given by its entries."""

    def __post_init__(self) -> None:
        if self._rounds is not None:
            object.__setattr__(self, "_rounds", whole(self._rounds, "rounds"))

    @classmethod
    def _of(cls, kind: str, keys: Mapping[str, Any], **options: object) -> Problem:
        """The problem of a file with these keys."""
        bare = cls(kind, b"", tuple(flags(options)))
        plain = _toml.plain(keys, "")
        verb = "optimize" if "policy" in plain else "prove"
        text, places = _toml.write(plain, bare._command(verb, "FILE"))
        return replace(bare, _contents=text.encode(), _places=tuple(places))._checked()

    def _checked(self) -> Problem:
        if self._is_complete and "policy" not in self._keys:
            _ = self._stated
        return self

    def _over(self, rounds: int | None, all_rounds: bool) -> Problem:
        """A copy of the problem for this number of rounds, or for all, if either is given."""
        if rounds is None and not all_rounds:
            return self
        if self._only_rounds is not None and rounds not in (None, self._only_rounds):
            raise InputError(
                f"the target has the size for rounds={self._only_rounds}, "
                f"and not for {shown(rounds)}"
            )
        return replace(self, _rounds=rounds, _all_rounds=all_rounds)

    @cached_property
    def _is_pomdp(self) -> bool:
        return _native.is_pomdp(self._name, self._contents)

    @cached_property
    def _keys(self) -> dict[str, Any]:
        if self._is_pomdp:
            return {}
        with self._reading():
            return dict(json.loads(_native.keys(self._name, self._contents)))

    @property
    def _is_complete(self) -> bool:
        """Whether it is known for how many rounds this is."""
        has_word = any(
            key in self._keys.get("automaton", ()) for key in ("word", "sum")
        )
        is_given = self._rounds is not None or self._all_rounds
        return is_given or has_word or "rounds" in self._keys

    def _words(self) -> list[str]:
        """What follows `seqbound prove`, with a stand-in for the file's name."""
        if not self._is_complete:
            raise InputError(
                "the number of rounds is not known: give rounds=N or all_rounds=True"
            )
        given = flags({"rounds": self._rounds, "all_rounds": self._all_rounds})
        return [self.kind, "FILE", *self._flags, *given]

    @cached_property
    def _stated(self) -> _native.Stated:
        words, session = self._words(), _native.Session(None)
        with self._reading():
            return wait_for(lambda: session.state(words, self._name, self._contents))

    def _in_own_terms(self, message: str) -> str:
        """A message with each line of a file that was made here replaced by its key."""

        def key(found: re.Match[str]) -> str:
            line = int(found[1] or 0)
            place = self._places[line - 1] if 0 < line <= len(self._places) else ""
            return place and f"{place}: "

        if self._name == _MADE:
            message = _ADVICE.sub(r"give \1=\2", message)
        return _PLACE.sub(key, message)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(self._in_own_terms(str(error))) from None

    def _command(self, verb: str, file: str) -> str:
        rounds = self._rounds if self._is_pomdp else None
        every = flags({"rounds": rounds, "all_rounds": self._all_rounds})
        return shlex.join(["seqbound", verb, self.kind, file, *self._flags, *every])

    def command(self, path: File) -> str:
        """The shell command that states this problem, once it is saved at `path`."""
        verb = "optimize" if "policy" in self._keys else "prove"
        return self._command(verb, os.fspath(path))

    @property
    def notes(self) -> list[str]:
        """What its author should know of how it was read, such as how far a POVM moved."""
        return [self._in_own_terms(note) for note in self._stated.warnings]

    def to_toml(self) -> str:
        """The text of its file."""
        if self._is_pomdp:
            raise InputError(f"{self._name} is a .POMDP file, which `save` copies")
        if self._rounds is None and self._name == _MADE:
            return self._contents.decode()
        keys = self._keys | _toml.plain({"rounds": self._rounds}, "")
        return _toml.write(keys, self.command("FILE"))[0]

    def save(self, path: File, *, force: bool = False) -> None:
        """Writes its file. One with other contents is replaced only with `force`."""
        is_as_read = self._rounds is None or self._is_pomdp
        contents = self._contents if is_as_read else self.to_toml().encode()
        target = Path(path)
        if (
            not force
            and target.is_file()
            and target.read_bytes() not in (b"", contents)
        ):
            raise FileExistsError(
                f"will not write over {target}: it holds something else. "
                "Choose another path, or give force=True"
            )
        _native.write(target, contents)

    def __str__(self) -> str:
        """The statement, as a theorem about it would begin."""
        if self._is_complete and "policy" not in self._keys:
            return self._stated.text().rstrip()
        if self._is_pomdp:
            return str(self._over(None, all_rounds=True))
        return self.to_toml().rstrip()

    def __repr__(self) -> str:
        return f"<seqbound.Problem: {self.kind}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_stated"}


def load(
    path: File,
    *,
    rounds: int | None = None,
    states: int | None = None,
    quantum: bool = False,
) -> Problem:
    """The problem in a file of any kind, a `.POMDP` file included.

    `rounds` replaces the file's. A process needs the automaton's number of `states`,
    which are levels if it is `quantum`.
    """
    read = Problem("model", Path(path).read_bytes(), _name=os.fspath(path))
    kinds = (kind for kind, keys in _KINDS.items() if read._keys.keys() & keys)
    kind = "process" if read._is_pomdp else next(kinds, "model")
    if kind == "process" and states is None:
        raise InputError(
            f"{path} is a process: give the automaton's number of `states`"
        )
    if kind != "process" and (states is not None or quantum):
        raise InputError(f"{path} is no process: leave out `states` and `quantum`")
    given = tuple(flags({"states": states, "quantum": quantum}))
    source = Path(path).absolute()
    problem = replace(read, kind=kind, _flags=given, _path=source, _rounds=rounds)
    if problem._is_pomdp and rounds is None:
        # Its mistakes do not depend on the number of rounds.
        problem._over(None, all_rounds=True)._checked()
    return problem._checked()
