"""Models from operators on variables."""

import doctest
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import seqbound
from seqbound import InputError


def coin():
    m = seqbound.Model()
    a = m.parameter("a", 0, 1)
    s = m.state("s", start=1)
    m.next(s, s * a)
    m.maximise(last=s * (1 - a))
    return m, a, s


def value_of(formula):
    """The exact value of a formula at x = 3 and y = -2, as the verifier reads it."""
    m = seqbound.Model(rounds=1)
    m.maximise(formula(m.parameter("x", values=[3]), m.parameter("y", values=[-2])))
    return seqbound.prove(m, exact=True).upper


def test_the_package_s_own_example():
    assert doctest.testmod(seqbound) == (0, 7)


def test_a_relative_gap_is_measured_by_the_total():
    m, a, s = coin()
    m.maximise(last=s * (1 - a) / 10**12)
    proof = seqbound.prove(m, rounds=6, rel_gap=1e-5, no_exact=True)
    assert 0 < proof.upper - proof.lower <= proof.lower / 10**5
    with pytest.warns(seqbound.Note, match="over 1%"):
        seqbound.prove(m, rounds=6, gap=1e-6, no_exact=True)


def test_a_proof_has_exact_bounds_and_a_plain_strategy():
    proof = seqbound.prove(coin()[0], rounds=6, exact=True)
    assert type(proof.upper) is Fraction
    assert proof.lower == proof.upper == Fraction(5**5, 6**6)
    assert (proof.is_exact, proof.rounds, proof.sense) == (True, 6, "max")
    assert proof.strategy.parameters == {"a": Fraction(5, 6)}
    assert proof.states()[2] == {"s": Fraction(25, 36)}
    assert proof.formula is proof.limit is proof.type_ii is proof.kraus() is None


@pytest.mark.parametrize(
    "formula",
    [
        lambda x, y: x - (y - x) - -y + -x,
        lambda x, y: x + (-y + 1) + (-2) * x,
        lambda x, y: -(x**2) + (-x) ** 2 - (x + y) * (x - y),
        lambda x, y: (x**2) ** 3 / 4 / Fraction(2, 3),
        lambda x, y: x * Fraction(-1, 2) - Fraction(1, 3) ** 2 * y,
        lambda x, y: 1 - x / (2 * y) + 6 / x * y,
        lambda x, y: (x * y) ** 2 + x**-1 - abs(y),
        lambda x, y: sum(k * x**k for k in range(4)),
    ],
)
def test_operators_mean_what_they_do_in_python(formula):
    assert value_of(formula) == formula(Fraction(3), Fraction(-2))


def test_roots_and_extrema():
    def formula(x, y):
        extrema = seqbound.maximum(x, y, 1) + 10 * seqbound.minimum(x, y)
        return extrema + 100 * np.sqrt(x + 1) + (x + 6) ** 0.5

    assert value_of(formula) == 3 - 20 + 200 + 3


@pytest.mark.parametrize(
    "number, exact",
    [
        (0.1, Fraction(1, 10)),
        (-1e-7, Fraction(-1, 10**7)),
        (np.float64(0.7), Fraction(7, 10)),
        (np.float32(0.1), Fraction(1, 10)),
        (np.int64(-5), -5),
        (Decimal("1.25"), Fraction(5, 4)),
        (Fraction(1, 3), Fraction(1, 3)),
        (10**30 + 1, 10**30 + 1),
    ],
)
def test_numbers_are_read_exactly(number, exact):
    assert value_of(lambda x, y: x * number) == 3 * exact
    assert value_of(lambda x, y: number * x) == 3 * exact


def test_arrays_of_variables_follow_linear_dynamics():
    m = seqbound.Model(rounds=3)
    u = m.control("u", values=np.array([0, 1]))
    x = m.states("x", start=np.zeros(2))
    after = np.array([[1, 0.5], [0, 1]]) @ x + np.array([0, 0.1]) * u
    m.next(x, after)
    m.maximise(each=-0.01 * u, last=after[0])
    proof = seqbound.prove(m, exact=True)
    assert proof.upper == Fraction(13, 100)
    assert proof.strategy.controls == [{"u": 1}, {"u": 1}, {"u": 0}]


def test_arrays_of_unknowns_are_bounded_and_compared_as_a_whole():
    m = seqbound.Model(rounds=1)
    plan = m.controls("plan", (2, 2), 0, np.array([1, np.inf]))
    bits = m.parameters("bit", 2, values=[0, 1])
    m.require(plan <= 2, plan.sum(axis=1) == [1, 3], np.array([0, 1]) >= bits)
    m.maximise(np.trace(plan) + bits.sum() + seqbound.minimum(plan[1]))
    proof = seqbound.prove(m, exact=np.True_)
    assert proof.upper == 3 + 1 + 1
    assert proof.strategy.parameters == {"bit_0": 0, "bit_1": 1}
    assert proof.strategy.controls[0]["plan_1_1"] == 2


@pytest.mark.parametrize(
    "formula",
    [
        lambda x, y: (x + 1j * y) * (2 - 1j) - (y - 0.5j) + np.complex128(1j) * x,
        lambda x, y: 1j - (x + 1j * y) ** 3 / 4,
        lambda x, y: -(x + 1j * y).conjugate() / (y + 2j) + 1 / (1 + 1j * x),
        lambda x, y: abs(x + 2j * y) + 1j * abs(x - 1j) ** 2,
        lambda x, y: np.vdot(x * np.array([1, 2j]), y * np.array([3, 1 - 1j])),
    ],
)
def test_complex_numbers_mean_what_they_do_in_python(formula):
    found = value_of(lambda x, y: formula(x, y).real + 1000 * formula(x, y).imag)
    assert found == pytest.approx(formula(3, -2).real + 1000 * formula(3, -2).imag)


def test_an_array_s_parts_are_those_of_its_entries():
    m = seqbound.Model(rounds=1)
    z = m.parameters("x", 2, values=[3]) * [1 + 2j, 5j]
    m.maximise(z.real @ [1, 10] + z.imag @ [100, 1000])
    assert seqbound.prove(m, exact=True).upper == 3 + 0 + 600 + 15000


def test_the_best_density_matrix_finds_the_top_eigenvalue():
    pauli = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
    m = seqbound.Model(rounds=1)
    bloch = m.parameters("r", 3, -1, 1)
    rho = (np.eye(2) + sum(r * sigma for r, sigma in zip(bloch, pauli))) / 2
    m.require_semidefinite(rho)
    energy = np.array([[1, 2 - 2j], [2 + 2j, -1]])
    m.maximise(np.trace(rho @ energy).real)
    proof = seqbound.prove(m)
    assert proof.lower <= 3 <= proof.upper <= 3 + 1e-6
    assert proof.strategy.parameters["r_1"] == pytest.approx(2 / 3, abs=1e-3)


def test_a_cost_with_constraints_and_a_discount():
    m = seqbound.Model(rounds=2, discount=0.5)
    u = m.control("u", -2, 2)
    x = m.state("x", start=1)
    m.next(x, x + u)
    m.require(x <= 5, [x >= -5])
    m.require(x == 0, final=True)
    m.minimise(each=u**2)
    proof = seqbound.prove(m)
    assert proof.sense == "min"
    assert proof.lower <= Fraction(1, 3) <= proof.upper <= proof.lower + 1e-6
    assert proof.at(2) == proof.lower


def test_rounds_that_differ_and_a_bound_on_one_side():
    m = seqbound.Model(rounds=3)
    u = m.control("u", 0, np.inf)
    m.require(u <= m.round)
    m.maximise(m.define("price", [1, -1]) * u + m.last_round)
    assert seqbound.prove(m, exact=True).upper == 1 + 0 + 3 + 9


def test_a_matrix_constraint():
    m = seqbound.Model(rounds=1)
    a, b = m.parameter("a", -1, 1), m.parameter("b", -1, 1)
    m.require_semidefinite(np.array([[1 - a, b], [b, 1 + a]]))
    m.maximise(3 * a + 4 * b)
    proof = seqbound.prove(m)
    assert proof.lower <= 5 <= proof.upper <= 5 + 1e-6


def test_all_rounds_with_an_invariant():
    m, a, s = coin()
    m.claim(s >= 0, s <= 1)
    m.cut(a)
    m.induction(s * (1 + (m.round - 1) * (1 - a)) <= 1)
    # A bound alone would not show that the advice was passed on.
    for line in ['invariants = ["s >= 0", "s <= 1"]', 'cuts = ["a"]', "(round - 1)"]:
        assert line in m.problem().to_toml()
    proof = seqbound.prove(m, all_rounds=True)
    assert (proof.limit, proof.rounds, proof.upper) == (0, None, None)
    assert proof.first_round <= 10 and "N" in proof.formula
    assert Fraction(9**9, 10**10) <= proof.at(10) <= Fraction(1, 10)
    assert proof.at(1e30) <= Fraction(1, 10**30)


def test_an_estimate_stands_apart_from_the_theorem():
    m = seqbound.Model()
    u = m.control("u", 0, 1)
    m.minimise(each=u**2 - u + 1)
    proof = seqbound.prove(m, all_rounds=True)
    assert proof.estimate[:2] == (pytest.approx(0.75), 1)
    theorem = seqbound.verify(bytes(proof))
    assert str(proof) == f"{theorem}\n  estimate, not proved: {proof.estimate.words}"
    assert "not proved" in proof._repr_html_().removeprefix(theorem._repr_html_())
    assert pickle.loads(pickle.dumps(proof)).estimate == proof.estimate
    assert seqbound.prove(m, rounds=2).estimate is None


def test_a_problem_is_unaffected_by_later_changes():
    m, a, _ = coin()
    problem = m.problem(rounds=2)
    m.require(a <= 0.1)
    assert seqbound.prove(problem, exact=True).upper == Fraction(1, 4)
    assert seqbound.prove(m, 2, exact=True).upper == Fraction(9, 100)


@pytest.mark.parametrize(
    "slip, error, words",
    [
        (lambda m, a, s: m.require(0 <= a <= 1), TypeError, "neither true nor false"),
        (lambda m, a, s: max(a, s), TypeError, "seqbound.maximum"),
        (lambda m, a, s: a < 1, TypeError, "cannot be strict"),
        (lambda m, a, s: a + "1", TypeError, "unsupported operand"),
        (lambda m, a, s: a * float("nan"), InputError, "finite"),
        (lambda m, a, s: m.maximise(a * 1j), InputError, "^reward.each: .* complex"),
        (lambda m, a, s: a * 1j <= 1, TypeError, "compare its .real"),
        (lambda m, a, s: a <= 1j, InputError, "complex"),
        (lambda m, a, s: (a * 1j) ** 0.5, InputError, "whole exponent"),
        (lambda m, a, s: m.states("z", [1j, 0]), InputError, "^state.z: .* complex"),
        (lambda m, a, s: seqbound.maximum([]), InputError, "at least one value"),
        (lambda m, a, s: np.exp(a), TypeError, "has no exp"),
        (lambda m, a, s: a ^ 2, TypeError, r"with \*\*"),
        (lambda m, a, s: a != 1, TypeError, "cannot be `!=`"),
        (lambda m, a, s: m.maximise(last=a * 10**5000), InputError, "digits"),
        (lambda m, a, s: m.state("x", np.zeros(2)), InputError, "call `states`"),
        (lambda m, a, s: m.next(m.states("x", [0, 0]), a), InputError, r"shape \(2,\)"),
        (lambda m, a, s: m.controls("u", -1, 1), InputError, "-1 is not the shape"),
        (lambda m, a, s: m.controls("u", 2, [0] * 3), InputError, r"shape \(2,\)"),
        (lambda m, a, s: m.require_semidefinite([a]), InputError, "expected a matrix"),
        (lambda m, a, s: m.require_semidefinite(["as", "sa"]), InputError, "by rows"),
        (lambda m, a, s: bool(a * 1j), TypeError, "neither true nor false"),
        (lambda m, a, s: m.require(True), InputError, "^constraints: .* found True"),
        (lambda m, a, s: (1 / 3) ** m.round, InputError, "rounded Fraction"),
        (lambda m, a, s: m.control("u", [0, 1]), InputError, "`low` and `high` apart"),
        (lambda m, a, s: m.control("a"), InputError, "`a` is taken"),
        (lambda m, a, s: m.next(a, s), InputError, "not a coordinate"),
        (lambda m, a, s: a + coin()[1], InputError, "two models"),
        (lambda m, a, s: m.maximise(coin()[1]), InputError, "another model"),
        (lambda m, a, s: m.state("t", 0), InputError, "^state.t: .*`next` is missing"),
        (lambda m, a, s: m.maximise(last="a*ss"), InputError, "^reward.last: unknown"),
        (lambda m, a, s: m.control('x"\n[y]'), InputError, "^controls.x.*name"),
        (lambda m, a, s: m.require(a >= 2), InputError, "domain is empty"),
    ],
)
def test_a_slip_is_named(slip, error, words):
    m, a, s = coin()
    with pytest.raises(error, match=f"(?s){words}"):
        slip(m, a, s)
        seqbound.prove(m, rounds=2)


@pytest.mark.parametrize(
    "options, words",
    [
        ({}, "give rounds=N or all_rounds=True"),
        ({"rounds": 0}, "rounds is 0"),
        ({"rounds": 2.5}, "rounds is 2.5: give a whole number"),
        ({"rounds": True}, "rounds is True"),
        ({"rounds": 2, "all_rounds": True}, "not both"),
        ({"rounds": 2, "gap": -1}, "give a positive number"),
        ({"rounds": 2, "time_limit": 0}, "'0' for '--time-limit"),
        ({"rounds": 2, "dgree": 2}, "similar argument exists: '--degree'"),
        ({"rounds": 2, "degree": [2]}, "^degree: expected a number"),
        ({"rounds": 2, "threads": 0}, "threads is 0"),
        ({"rounds": 2, "threads": 10**30}, "number of cores"),
        ({"rounds": 2, "threads": 5000}, "at most 1024"),
    ],
)
def test_a_bad_option_is_named(options, words):
    with pytest.raises(InputError, match=words):
        seqbound.prove(coin()[0], **options)


@pytest.mark.parametrize(
    "slip, words",
    [
        (lambda m, u: m.maximise(u.imag[0]), "reward is a constant"),
        (lambda m, u: m.minimise(last=seqbound.sqrt(4e-8)), "cost is a constant"),
        (lambda m, u: m.maximise([1, 2, 3] * u), "not summed.* no item with `u_2`"),
        (lambda m, u: (m.maximise(u[0]), m.maximise(last=u[1])), "drops .* `each`"),
    ],
)
def test_a_total_that_was_hardly_meant_is_warned_of(slip, words):
    m = seqbound.Model()

    def attempt():
        slip(m, m.controls("u", 3, 0, 1))
        seqbound.prove(m, rounds=2)

    with pytest.warns(UserWarning, match=words) as caught:
        attempt()
    assert {warning.filename for warning in caught} == {__file__}


def test_prices_may_outlast_the_rounds_and_a_total_may_be_replaced():
    m = seqbound.Model(rounds=2)
    u = m.control("u", 0, 1)
    m.maximise(u)
    m.maximise(np.array([1, 2, 4]) * u)
    assert seqbound.prove(pickle.loads(pickle.dumps(m)), exact=True).upper == 3


def test_an_irrational_optimum_is_not_exact_and_not_lost():
    m = seqbound.Model(rounds=1)
    x = m.parameter("x", 0, 1)
    m.maximise(x - x**3)
    with pytest.raises(seqbound.NotExact, match="not exact") as caught:
        seqbound.prove(m, exact=True)
    proof = caught.value.proof
    assert proof.lower**2 < Fraction(4, 27) < proof.upper**2


def test_an_unbounded_total_has_no_bound():
    m = seqbound.Model(rounds=1)
    m.maximise(m.parameter("x"))
    with pytest.raises(seqbound.NoBound, match="no bound was proved"):
        seqbound.prove(m)
