"""Runs `verify` and `verify-formal` on the same certificates, or on mutants of them, and fails if they differ."""

import argparse
import hashlib
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from typing import Any

Place = tuple[str | int, ...]
Line = dict[str, Any]

BATCH = 250
# Each checker words these in its own way.
WORDING = {"statement", "claim", "reason"}
# Variants that hold the same kind of data, and texts that stand in the same place.
ALIKE = [
    ["maximum", "minimum", "quotient"],
    ["root", "absolute"],
    ["max", "min"],
    ["ghz", "w", "cluster"],
]
ALIKE += [
    ["purified", "operator"],
    ["adaptive_among", "iid_mixture"],
    ["protocol", "biseparable"],
]


# Targets and players that no small certificate has, for a qubit.
ONE, NIL = [1, 0], [0, 0]
SITE: list[Any] = [[[[ONE, [0, 1]], [NIL, ["1/2", 0]]], [[NIL, ONE], [[2, -1], NIL]]]]
STATES: list[Any] = [
    [[ONE, NIL], [NIL, NIL]],
    [[["1/2", 0], [0, "1/2"]], [[0, "-1/2"], ["1/2", 0]]],
]
PURIFIED = {"left": [ONE, [0, 1]], "sites": [SITE, SITE + SITE], "right": [ONE, ONE]}
PRODUCT = [[[[z]] for z in row] for row in STATES[1]]
OPERATOR = {"left": [[0, 2]], "sites": [PRODUCT], "right": [[0, 1]]}
REGION = {
    "parameters": [{"name": "t", "domain": {"range": [0, 1]}}],
    "inequalities": [[[1, [[0, 1], [3, 1]]]]],
    "equalities": [],
}
TARGETS = [
    {"state": state, "noise": "1/5", "white_noise": "1/7"}
    for state in ["w", "cluster", {"purified": PURIFIED}, {"operator": OPERATOR}]
]
PLAYERS = [{"adaptive_among": STATES}, {"iid_mixture": STATES}, {"iid": REGION}]


def decode(data: bytes, at: int = 0) -> tuple[Any, int]:
    """The CBOR item at a position, and the position after it."""
    major, size = divmod(data[at], 32)
    at += 1
    if major == 7:
        return {20: False, 21: True, 22: None}[size], at
    if size >= 24:
        width = 1 << (size - 24)
        size, at = int.from_bytes(data[at : at + width], "big"), at + width
    if major < 2:
        return (~size if major else size), at
    if major < 4:
        return (
            data[at : at + size].decode() if major == 3 else data[at : at + size]
        ), at + size
    items = []
    for _ in range(size * (major - 3)):
        item, at = decode(data, at)
        items.append(item)
    return (
        items if major == 4 else dict(zip(items[::2], items[1::2], strict=True))
    ), at


def head(major: int, size: int) -> bytes:
    if size < 24:
        return bytes([32 * major + size])
    power = next(power for power in range(4) if size < 256 ** (1 << power))
    return bytes([32 * major + 24 + power]) + size.to_bytes(1 << power, "big")


def encode(item: Any) -> bytes:
    if item is None or isinstance(item, bool):
        return head(7, 22 if item is None else 20 + item)
    if isinstance(item, int):
        return head(0, item) if item >= 0 else head(1, ~item)
    if isinstance(item, str):
        return head(3, len(item.encode())) + item.encode()
    if isinstance(item, bytes):
        return head(2, len(item)) + item
    if isinstance(item, list):
        return head(4, len(item)) + b"".join(map(encode, item))
    return head(5, len(item)) + b"".join(
        encode(key) + encode(value) for key, value in item.items()
    )


def places(item: Any, place: Place = ()) -> Iterator[tuple[Place, Any]]:
    yield place, item
    parts = (
        item.items()
        if isinstance(item, dict)
        else enumerate(item)
        if isinstance(item, list)
        else ()
    )
    for key, part in parts:
        yield from places(part, (*place, key))


def role(place: Place) -> Place:
    """What stands in a place: its last key, and how many lists lie below that."""
    last = max(i for i, key in enumerate(place) if isinstance(key, str))
    return place[last], len(place) - last


def replaced(item: Any, place: Place, new: Any) -> Any:
    if not place:
        return new
    copy = item.copy()
    copy[place[0]] = replaced(item[place[0]], place[1:], new)
    return copy


def variations(file: Path) -> Iterator[tuple[int, Any]]:
    """The version and body of a certificate, and of the samples `protocol` and `game` with other targets and players."""
    envelope = decode(file.read_bytes())[0]
    body = decode(envelope["body"])[0]
    yield envelope["version"], body
    others: dict[str, tuple[str, list[Any]]] = {
        "protocol": ("target", TARGETS),
        "game": ("player", PLAYERS),
    }
    key, values = others.get(file.stem, ("", []))
    for value in values:
        yield envelope["version"], replaced(body, ("statement", file.stem, key), value)


def spelled(number: Fraction) -> int | str:
    return (
        int(number)
        if number.denominator == 1 and -(2**63) <= number < 2**63
        else str(number)
    )


class Mutator:
    """Changes one or two places of a certificate. Each role is as likely, so that large tables do not take all."""

    def __init__(self, files: list[Path], seed: int) -> None:
        self.random = random.Random(seed)
        self.originals: list[tuple[int, Any, list[list[tuple[Place, Any]]]]] = []
        self.seen: dict[Place, list[Any]] = defaultdict(list)
        for version, body in (found for file in files for found in variations(file)):
            by_role = defaultdict(list)
            for place, item in list(places(body))[1:]:
                by_role[role(place)].append((place, item))
            for key, found in by_role.items():
                self.seen[key] += [item for _, item in found[:20]]
            self.originals.append((version, body, list(by_role.values())))

    def changed(self, place: Place, item: Any) -> Any:
        choose = self.random.choice
        if item is None or self.random.random() < 0.2:
            return choose([*self.seen[role(place)], None])
        if isinstance(item, bool):
            return not item
        if isinstance(item, list):
            if not item:
                return choose(self.seen[role(place)])
            i, j = (self.random.randrange(len(item)) for _ in range(2))
            swapped = replaced(replaced(item, (i,), item[j]), (j,), item[i])
            return choose(
                [
                    item[:i] + item[i + 1 :],
                    [*item[:i], item[j], *item[i:]],
                    [*item, item[j]],
                    swapped,
                    [],
                ]
            )
        for alike in ALIKE:
            if item in alike:
                return choose(alike)
            if isinstance(item, dict) and len(item) == 1 and next(iter(item)) in alike:
                return {choose(alike): next(iter(item.values()))}
        if isinstance(item, dict):
            return choose(self.seen[role(place)])
        if (
            isinstance(item, int)
            or item.lstrip("-").replace("/", "", 1).isdigit()
            and place[-1] not in ("word", "inputs", "outputs")
        ):
            x, tiny = Fraction(item), Fraction(1, 2 ** choose([3, 20, 70]))
            return spelled(
                choose(
                    [
                        x + 1,
                        x + 1,
                        x - 1,
                        x - 1,
                        x + 2,
                        -x,
                        2 * x,
                        x / 2,
                        x + tiny,
                        x - tiny,
                        0 * x,
                    ]
                )
            )
        return choose([item[1:], item + item[-1:], item[::-1], item + "é", ""])

    def mutant(self) -> bytes:
        while True:
            version, original, by_role = self.random.choice(self.originals)
            chosen = [
                self.random.choice(self.random.choice(by_role))
                for _ in range(self.random.choice([1, 1, 1, 2]))
            ]
            body = original
            # The deeper place first, since the other may enclose it.
            for place, item in sorted(chosen, key=lambda found: -len(found[0])):
                body = replaced(body, place, self.changed(place, item))
            if self.random.random() < 0.005:
                version = self.random.choice([1, 2, 3, 4])
            if body != original:
                data = encode(body)
                return encode(
                    {
                        "format": "seqbound",
                        "version": version,
                        "sha256": hashlib.sha256(data).digest(),
                        "body": data,
                    }
                )


def lines(program: str, files: list[Path]) -> list[Line]:
    done = subprocess.run(
        [program, "--json", *files], capture_output=True, text=True, check=False
    )
    found = [json.loads(line) for line in done.stdout.splitlines()]
    if len(found) != len(files) or done.returncode != max(
        CODES[outcome(line)] for line in found
    ):
        sys.exit(
            f"{program} gave {len(found)} verdicts for {len(files)} files, and the code {done.returncode}\n{done.stderr}"
        )
    return found


CODES = {"accepted": 0, "wrong": 1, "malformed": 2, "declined": 2}


def outcome(line: Line) -> str:
    if line["valid"]:
        return "accepted"
    return (
        "malformed"
        if line["reason"].startswith("malformed")
        else "declined"
        if line["reason"].startswith("past the")
        else "wrong"
    )


def differ(rust: Line, coq: Line) -> bool:
    outcomes = outcome(rust), outcome(coq)
    if "declined" in outcomes and not rust["valid"]:
        return False
    # `verify` may find a wrong step before it has read a misspelt polynomial or matrix further on.
    if outcomes == ("wrong", "malformed"):
        return not any(
            part in coq["reason"] for part in ["polynomial", "monomial", "triangle"]
        )
    keys = {*rust, *coq} - WORDING
    return outcomes[0] != outcomes[1] or any(
        rust.get(key, "absent") != coq.get(key, "absent") for key in keys
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("verify")
    parser.add_argument("formal")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument(
        "--mutants",
        type=int,
        default=0,
        help="compare this many mutants in place of the files",
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--keep",
        type=Path,
        default=Path("build/disagreements"),
        help="where to put such mutants",
    )
    arguments = parser.parse_args()
    mutator = Mutator(arguments.files, arguments.seed) if arguments.mutants else None
    counts: Counter[tuple[str, str]] = Counter()
    failures = 0
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        for first in range(0, arguments.mutants or 1, BATCH):
            files = arguments.files
            if mutator:
                files = [
                    Path(folder, f"{n}.cbor")
                    for n in range(first, min(first + BATCH, arguments.mutants))
                ]
                for file in files:
                    file.write_bytes(mutator.mutant())
            both = pool.map(lines, [arguments.verify, arguments.formal], [files, files])
            for file, rust, coq in zip(files, *both, strict=True):
                counts[outcome(rust), outcome(coq)] += 1
                if differ(rust, coq) or not (mutator or coq["valid"]):
                    failures += 1
                    print(
                        f"{file.name}\n  verify: {json.dumps(rust)[:600]}\n  verify-formal: {json.dumps(coq)[:600]}"
                    )
                    if mutator:
                        arguments.keep.mkdir(parents=True, exist_ok=True)
                        (arguments.keep / file.name).write_bytes(file.read_bytes())
    for (rust_says, coq_says), count in sorted(counts.items()):
        print(f"{count:6} {rust_says} by verify, and {coq_says} by verify-formal")
    print(f"{failures} disagreements in {counts.total()} files")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
