"""Solve the unrolled problem of a statement with SCIP.

The arguments are the statement as a JSON file, the time limit and the width to stop at.
"""

import importlib
import itertools
import json
import math
import sys
from fractions import Fraction
from typing import Any

NOT_INSTALLED = 127

try:
    scip = importlib.import_module("pyscipopt")
except ImportError:
    sys.exit(NOT_INSTALLED)

# A part of a statement, as the certificate format has it.
Json = Any
# A number, or one of SCIP's variables or expressions.
Expression = Any

solver = scip.Model()


class Unstated(Exception):
    """SCIP has no way to state the problem."""


def number(written: int | str) -> float:
    return float(Fraction(written))


def polynomial(terms: Json, variables: list[Expression]) -> Expression:
    return scip.quicksum(
        number(coefficient) * math.prod(variables[v] ** power for v, power in factors)
        for coefficient, factors in terms
    )


def named(expression: Expression, low: float | None = None) -> Expression:
    """A new variable that equals the expression, so that degrees do not pile up."""
    variable = solver.addVar(lb=low)
    solver.addCons(variable == expression)
    return variable


def probability(expression: Expression) -> Expression:
    variable = named(expression, 0)
    solver.chgVarUb(variable, 1)
    return variable


def unknown(domain: Json) -> Expression:
    if domain == "free":
        return solver.addVar(lb=None)
    if "range" in domain:
        low, high = map(number, domain["range"])
        return solver.addVar(lb=low, ub=high)
    values = sorted(map(number, domain["values"]))
    if values == list(range(int(values[0]), int(values[-1]) + 1)):
        return solver.addVar(vtype="I", lb=values[0], ub=values[-1])
    picks = [solver.addVar(vtype="B") for _ in values]
    solver.addCons(scip.quicksum(picks) == 1)
    return named(scip.quicksum(value * pick for value, pick in zip(values, picks)))


def derive(definitions: Json, first: int, variables: list[Expression]) -> None:
    """Put the derived quantities in their places, from the variable `first` on."""
    for place, definition in enumerate(definitions, first):
        ((kind, operands),) = definition.items()
        if kind in ("root", "absolute"):
            operand = polynomial(operands, variables)
            value = scip.sqrt(operand) if kind == "root" else abs(operand)
        else:
            a, b = (polynomial(operand, variables) for operand in operands)
            sign = 1 if kind == "maximum" else -1
            value = a / b if kind == "quotient" else (a + b + sign * abs(a - b)) / 2
        variables[place] = named(value)


def require(constraints: Json, variables: list[Expression]) -> None:
    if constraints["semidefinite"]:
        raise Unstated
    for terms in constraints["inequalities"]:
        solver.addCons(polynomial(terms, variables) >= 0)
    for terms in constraints["equalities"]:
        solver.addCons(polynomial(terms, variables) == 0)


def model(statement: Json) -> Expression:
    ending, rounds = statement["ending"], statement["rounds"]
    parts = [statement[key] for key in ("parameters", "derived", "controls")]
    parts += [statement["phases"][0]["derived"]]
    parts += [ending["last_derived"], ending["final_derived"], statement["state"]]
    derived, controls, each, last, final, state, count = itertools.accumulate(
        map(len, parts)
    )
    variables: list[Expression] = [None] * count
    variables[:derived] = [unknown(x["domain"]) for x in statement["parameters"]]
    derive(statement["derived"], derived, variables)
    coordinates = [x["start"] for x in statement["state"]]
    total = scip.quicksum([])
    for k in range(rounds):
        phase = statement["phases"][
            statement["schedule"][k % len(statement["schedule"])]
        ]
        variables[state:] = [named(polynomial(p, variables)) for p in coordinates]
        variables[controls:each] = [unknown(u["domain"]) for u in statement["controls"]]
        derive(phase["derived"], each, variables)
        require(statement["constraints"], variables)
        require(phase["constraints"], variables)
        reward = polynomial(phase["reward"], variables)
        if k == rounds - 1:
            derive(ending["last_derived"], last, variables)
            reward += polynomial(ending["last"], variables)
        total += number(statement["discount"]) ** k * named(reward)
        coordinates = phase["next"]
    variables[state:] = [named(polynomial(p, variables)) for p in coordinates]
    derive(ending["final_derived"], final, variables)
    require(ending["constraints"], variables)
    return total


def automaton(statement: Json, inputs: Any, outputs: Any) -> dict[Any, Expression]:
    """The chances, by input, state, output and next state."""
    if statement["quantum"]:
        raise Unstated
    states = range(statement["states"])
    chances = {
        key: solver.addVar(ub=1)
        for key in itertools.product(inputs, states, outputs, states)
    }
    for row in itertools.product(inputs, states):
        solver.addCons(
            scip.quicksum(p for k, p in chances.items() if k[:2] == row) == 1
        )
    return chances


def words(statement: Json, terms: Json, outputs: str) -> Expression:
    fed = [term["inputs"] or " " * len(term["word"]) for term in terms]
    chances = automaton(statement, sorted(set("".join(fed))), sorted(set(outputs)))
    states = range(statement["states"])
    total = scip.quicksum([])
    for term, inputs in zip(terms, fed):
        masses = [float(s == 0) for s in states]
        for y, b in zip(inputs, term["word"]):
            masses = [
                probability(
                    scip.quicksum(masses[s] * chances[y, s, b, n] for s in states)
                )
                for n in states
            ]
        total += number(term["weight"]) * scip.quicksum(masses)
    return total


def process(statement: Json) -> Expression:
    signals, answers = statement["signals"], range(statement["outputs"])
    chances = automaton(
        statement, sorted({y for ys in signals for y, _ in ys}), answers
    )
    states = range(statement["states"])
    pairs = list(itertools.product(range(len(signals)), states))
    masses = {(t, s): number(statement["start"][t]) * (s == 0) for t, s in pairs}
    total = scip.quicksum([])
    for k in range(statement["rounds"]):
        step = statement["steps"][k % len(statement["steps"])]
        entering = {pair: scip.quicksum([]) for pair in pairs}
        reward = scip.quicksum([])
        for (t, s), b, n in itertools.product(pairs, answers, states):
            move = scip.quicksum(number(p) * chances[y, s, b, n] for y, p in signals[t])
            if step["payoffs"]:
                reward += number(step["payoffs"][t][b]) * masses[t, s] * move
            for after, p in enumerate(step["transitions"][t][b]):
                entering[after, n] += number(p) * masses[t, s] * move
        masses = {pair: probability(mass) for pair, mass in entering.items()}
        for (t, _), mass in masses.items():
            last = number(statement["last"][t]) * (k == statement["rounds"] - 1)
            reward += (number(step["rewards"][t]) + last) * mass
        total += number(statement["discount"]) ** k * named(reward)
    return total


def total_of(kind: str, statement: Json) -> Expression:
    if None in (statement.get("rounds", 0), statement.get("length", 0)):
        raise Unstated
    if kind == "tick":
        statement |= {"word": "0" * (statement["length"] - 1) + "1", "inputs": None}
    if kind in ("tick", "sequence"):
        return words(statement, [statement | {"weight": 1}], statement["word"])
    if kind == "sum":
        return words(statement, statement["terms"], statement["outputs"])
    if kind in ("model", "process"):
        return (model if kind == "model" else process)(statement)
    raise Unstated


def main() -> None:
    """Print the interval and the solver's own time as JSON, or null if it cannot be stated."""
    with open(sys.argv[1], encoding="utf-8") as file:
        ((kind, statement),) = json.load(file).items()
    try:
        total = total_of(kind, statement)
    except Unstated:
        print("null")
        return
    sign = -1 if statement.get("sense") == "min" else 1
    solver.setObjective(total, "maximize")
    solver.hideOutput()
    solver.setParams(
        {"limits/time": float(sys.argv[2]), "limits/absgap": float(sys.argv[3])}
    )
    solver.optimize()
    lower, upper = sorted(
        [sign * solver.getPrimalbound(), sign * solver.getDualbound()]
    )
    seconds = solver.getSolvingTime()
    print(json.dumps({"lower": lower, "upper": upper, "seconds": seconds}))


main()
