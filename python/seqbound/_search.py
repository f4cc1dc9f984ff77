"""The searches for a proof and for a policy."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, TypeVar

from . import _native
from ._errors import Error, InputError, Note
from ._fractions import printable
from ._model import Model, problem_of
from ._numbers import Array, Number, flags, shown, whole
from ._problem import File, Problem
from ._progress import Progress, display
from ._target import target_file
from ._theorem import Estimate, Optimum, Proof, Sample
from ._waiting import result, start

T = TypeVar("T")


class NotExact(Error):
    """`exact=True` was not met. `proof` is the narrowest interval that was proved."""

    __module__ = "seqbound"
    proof: Proof


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `proof` is the best one so far, if there is one."""

    __module__ = "seqbound"
    proof: Proof | None = None


def _search(
    work: Callable[[_native.Session], T], progress: Progress, threads: int | None
) -> tuple[T, bool]:
    """The result of a search, and whether Ctrl-C cut it short. A second one raises."""
    count = None if threads is None else whole(threads, "threads")
    if count is not None and not 0 < count <= sys.maxsize:
        raise InputError(f"threads is {shown(count)}: give the number of cores to use")
    session, bar = _native.Session(count), display(progress)
    try:
        future = start(lambda: work(session))
        try:
            return result(future, lambda: bar.show(session.status())), False
        except KeyboardInterrupt:
            session.interrupt()
        stopping = "stopping with the best bound so far; a second Ctrl-C quits at once"
        try:
            return result(future, lambda: bar.show(stopping)), True
        except Error as error:
            raise Interrupted(str(error)) from None
    finally:
        session.interrupt()
        bar.close()


def _deliver(proof: Proof, was_interrupted: bool, is_short: bool) -> None:
    """Raises with the proof if it is not all that was asked for, or warns of its notes."""
    if was_interrupted:
        stop = Interrupted(f"the best so far is this exception's `proof`, {proof!r}")
        stop.proof = proof
        raise stop
    if is_short:
        error = NotExact(
            f"{proof.notes[-1].rstrip('.')}. This exception's `proof` is {proof!r}"
        )
        error.proof = proof
        raise error
    for note in proof.notes:
        warnings.warn(note, Note, stacklevel=3)


def prove(
    problem: Problem | Model,
    rounds: int | None = None,
    *,
    all_rounds: bool = False,
    exact: bool = False,
    gap: Number | None = None,
    rel_gap: Number | None = None,
    time_limit: Number | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Number | str | bool | None,
) -> Proof:
    """Proves the best bound that it can, for this many `rounds` or for `all_rounds`.

    It refines until upper - lower is at most `gap` (1e-6), or `rel_gap` times the
    strategy's total, for at most `time_limit` seconds (1800). A wider interval comes
    with a `Note`. With `exact` the two must be equal, or it raises `NotExact`. Ctrl-C
    raises `Interrupted`. Both hold the best proof.

    The `options` are the other flags that steer `seqbound prove`, such as `degree=4`,
    `max_memory="2G"` or `no_symmetry=True`.
    """
    asked = problem_of(problem, rounds)._over(rounds, all_rounds)
    stating = flags({key: options.pop(key, None) for key in ("names", "null")})
    if stating:
        asked = replace(asked, _flags=(*asked._flags, *stating))
    aims = {"exact": exact, "gap": gap, "rel_gap": rel_gap}
    words = flags({**aims, "time_limit": time_limit, **options})
    stated = asked._stated
    (verified, notes, is_short, estimate, unmatched), was_interrupted = _search(
        lambda session: session.prove(stated, words), progress, threads
    )
    proof = Proof(verified, asked, [asked._in_own_terms(note) for note in notes])
    proof.estimate = None if estimate is None else Estimate(*estimate)
    proof.unmatched = unmatched
    _deliver(proof, was_interrupted, is_short)
    return proof


def optimize(
    design: Problem | Model | Literal["magic", "protocol"],
    rounds: int | None = None,
    *,
    target: Array = None,
    gap: Number | None = None,
    time_limit: Number | None = None,
    checkpoint: File | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Number | str | bool | None,
) -> Optimum:
    """Searches for the policy with the best worst case, and proves its bound.

    `design` is a model with policy variables, or `"magic"` with `states`, `rounds`,
    `delta` and perhaps `all_facets`. The `options` are the other flags that steer
    `seqbound optimize`, such as `seed=1` or `steps=100`.

    `"protocol"` designs a test for the entanglement of a `target`, which is as for
    `protocol`, or a file or a protocol that has one. It takes `memory`, `noise`,
    `white_noise`, `dimension`, `null="biseparable"`, `projective=True` and `period`.

    Ctrl-C certifies the best policy so far, and raises `Interrupted` with it. A search
    with a `checkpoint` file goes on from there when it is run again.
    """
    for flag in options.keys() & {"output", "force", "json", "quiet"}:
        raise InputError(f"`{flag}` is for the command line: call `save` on the result")
    if isinstance(design, str) and design == "protocol":
        d: Any = options.pop("dimension", None)
        white_noise = options.pop("white_noise", None)
        asked = target_file(target, rounds, d, white_noise=white_noise)
        words = ["protocol", "--target=FILE", *flags({"rounds": asked._rounds})]
        if "null" not in options:
            words += [flag for flag in asked._flags if flag.startswith("--null=")]
    elif target is not None:
        raise InputError('`target` is for the design of a "protocol"')
    elif isinstance(design, str) and design == "magic":
        asked, words = Problem("magic", b""), ["magic", *flags({"rounds": rounds})]
    else:
        asked = problem_of(design, rounds)._over(rounds, False)
        if asked.kind != "model":
            raise InputError(
                f'a {asked.kind} has no policy: give a model, "magic" or "protocol"'
            )
        words = asked._words()
    words += flags({"gap": gap, "time_limit": time_limit, **options})
    kept = None if checkpoint is None else Path(checkpoint)
    with asked._reading():
        ((verified, notes, *_), (policy, file, curve)), was_interrupted = _search(
            lambda session: session.optimize(words, asked._name, asked._contents, kept),
            progress,
            threads,
        )
    filled = Problem(asked.kind, file.encode(), _path=asked._path)
    optimum = Optimum(verified, filled, [asked._in_own_terms(note) for note in notes])
    optimum.policy = dict(printable(policy))
    optimum.curve = [Sample(*row) for row in curve]
    _deliver(optimum, was_interrupted, False)
    return optimum
