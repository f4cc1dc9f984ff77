#!/usr/bin/env python3
"""Checks optima in optima.tsv by exact dynamic programming, which shares nothing with seqbound.

Each problem is written out again here, as a step from a state and a choice to a gain and the next state.
"""

import csv
import sys
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction as F
from itertools import product
from pathlib import Path
from typing import Any

# A step takes the round from 0, the state and a choice. It gives None for a choice that is not allowed.
Step = Callable[[int, Any, Any], tuple[Any, Any] | None]


def best(rounds: int, start: Any, choices: Iterable[Any], step: Step) -> F:
    """The greatest total, keeping the best way to each state that is reached."""
    totals, options = {start: F(0)}, list(choices)
    for k in range(rounds):
        reached: dict[Any, F] = {}
        for (state, total), choice in product(totals.items(), options):
            if (move := step(k, state, choice)) is not None:
                gain, after = move
                reached[after] = max(total + gain, reached.get(after, total + gain))
        totals = reached
    return max(totals.values())


def halves(low: int, high: int) -> list[F]:
    """A grid that holds every vertex of a network flow whose data are halves."""
    return [F(n, 2) for n in range(2 * low, 2 * high + 1)]


def exact(numbers: str) -> Sequence[F]:
    return [F(number) for number in numbers.split()]


def backlog(k: int, stock: F, made: F) -> tuple[F, F]:
    after = stock + made - [1, 2, 5, 4, 1, 3][k]
    return -[2, 3, 1, 2, 4, 1][k] * made - max(after / 2, -3 * after), after


def buffer(k: int, stock: F, made: F) -> tuple[F, F]:
    after = stock + made - [1, 3, 3, 1][k]
    return -max(after, -4 * after) - abs(made - 1) / 2, after


def battery(k: int, charge: F, bought: F) -> tuple[F, F] | None:
    gain = -[3, 1, 2, 6, 5, 2, 4, 7][k] * bought - abs(bought) / 2
    return (gain, charge + bought) if 0 <= charge + bought <= 2 else None


def lot_sizing(k: int, stock: F, order: int) -> tuple[F, F]:
    after = stock + order - [2, 1, 3, 1, 2, 3][k]
    return -3 * (order > 0) - after**2 / 2, after


def replacement(_: int, output: F, replace: int) -> tuple[F, F]:
    return (output - F("0.9"), F(1)) if replace else (output, output * F("0.8"))


def staffing(k: int, queue: F, counters: int) -> tuple[F, F]:
    waiting = max(queue + exact("1 2.5 4 3 0.5 0 2 1")[k] - F(3, 2) * counters, F(0))
    return -waiting - F("0.8") * counters**2, waiting


def admission(_: int, p: tuple[F, F, F], door: int) -> tuple[F, Any]:
    arrived = (F(0), p[0], p[1] + p[2]) if door else p
    served = (p[0] + p[1], p[2], F(0))
    gain = F(3, 2) * door * (p[0] + p[1]) - p[1] - 2 * p[2]
    return gain, tuple((a + s) / 2 for a, s in zip(arrived, served, strict=True))


def station_keeping(_: int, offset: F, thrust: F) -> tuple[F, F]:
    return -abs(offset) - F(5, 2) * abs(thrust), offset + thrust + F(1, 2)


def pest(_: int, x: F, spray: int) -> tuple[F, F]:
    return -x - F(spray, 2), x * (2 - x) / (5 if spray else 1)


def grazing(_: int, grass: tuple[F, F], east: int) -> tuple[F, Any]:
    a, b = (grass[0] / 2, grass[1]) if east else (grass[0], grass[1] / 2)
    return a if east else b, (a + (1 - a) / 2, b + (1 - b) / 5)


def redundancy(k: int, state: tuple[F, int], spares: int) -> tuple[F, Any] | None:
    works = state[0] * (1 - exact("0.1 0.3 0.2 0.4 0.15")[k] ** (1 + spares))
    spent = state[1] + [1, 3, 2, 2, 1][k] * spares
    return (works * (k == 4), (works, spent)) if spent <= 11 else None


def secretary(k: int, searching: F, accept: int) -> tuple[F, F]:
    return searching * accept / 10, searching * (1 - F(accept, k + 1))


def switched(k: int, v: tuple[F, F], shear: int) -> tuple[F, Any]:
    x, y = (v[0] + v[1], v[1]) if shear else (v[0], v[0] + v[1])
    x, y = F("0.6") * x, F("0.6") * y
    return (x * x + y * y) * (k == 11), (x, y)


def cart(k: int, state: tuple[F, F], thrust: int) -> tuple[F, Any]:
    x, v = state
    gain = -x * x - F(thrust**2, 2) - 4 * v * v * (k == 5)
    return gain, (x + v + F(thrust, 4), v + F(thrust, 2))


def best_word(k: int, p: Sequence[F], letter: int) -> tuple[F, Any]:
    matrix = exact([".5 .5 0  0 .9 .1  .25 0 .75", ".9 0 .1  .2 0 .8  .3 0 .7"][letter])
    after = [sum((p[i] * matrix[3 * i + j] for i in range(3)), F(0)) for j in range(3)]
    return after[2] * (k == 7), tuple(after)


def regulator() -> F:
    """The Riccati recursion: with j rounds left, the least cost from x is p·x²."""
    p = F(0)
    for _ in range(10):
        p = 1 + F("1.44") * p / (1 + p)
    return -p


def seasons() -> F:
    """Each round's advertising is a concave quadratic of its own."""
    prices, total = exact("0.5 1 0.5 2"), F(0)
    for k in range(8):
        later = range(k + 1, 8)
        worth = sum(prices[j % 4] * F("0.9") ** j / 2 ** (j - k - 1) for j in later)
        bought = min(worth / (2 * F("0.9") ** k), F(1))
        total += worth * bought - F("0.9") ** k * bought**2
    return total


def optima() -> dict[str, F]:
    either = [0, 1]
    return {
        "admission": best(10, (F(1), F(0), F(0)), either, admission),
        "backlog": -best(6, F(0), halves(0, 3), backlog),
        "battery": best(8, F(1, 2), halves(-1, 1), battery),
        "best-word": best(8, (F(1), F(0), F(0)), either, best_word),
        "buffer": -best(4, F(0), halves(0, 2), buffer),
        "cart": best(6, (F(2), F(0)), [-1, 0, 1], cart),
        "grazing": best(12, (F(1), F(1)), either, grazing),
        "lot-sizing": best(6, F(0), range(5), lot_sizing),
        "pest": best(10, F("0.2"), either, pest),
        "redundancy": best(5, (F(1), 0), range(3), redundancy),
        "regulator": regulator(),
        "replacement": best(14, F("0.7"), either, replacement),
        "seasons": seasons(),
        "secretary": best(10, F(1), either, secretary),
        "staffing": -best(8, F(0), range(3), staffing),
        "station-keeping": -best(8, F(2), halves(-1, 1), station_keeping),
        "switched": best(12, (F(1), F(0)), either, switched),
    }


def main() -> int:
    with Path(__file__).with_suffix(".tsv").open(encoding="utf-8") as table:
        rows = {row["name"]: row for row in csv.DictReader(table, delimiter="\t")}
    wrong = 0
    for name, value in optima().items():
        agrees = abs(F(rows[name]["optimum"]) - value) <= F(rows[name]["known_to"])
        print(f"{name:16} {float(value):<20.15g} {'agrees' if agrees else 'DIFFERS'}")
        wrong += not agrees
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
