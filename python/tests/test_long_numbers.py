"""Numbers with more digits than Python agrees to print."""

import copy
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import pytest

import seqbound
from seqbound import InputError

RATE = Fraction(10**50 + 1, 10**50 + 3)
ROUNDS = 100
HUGE = 10**5000


@pytest.fixture(scope="module")
def proof():
    m = seqbound.Model(rounds=ROUNDS)
    s = m.state("s", start=1)
    m.next(s, s * RATE)
    m.maximise(last=s * RATE * m.parameter("a", values=[1]))
    return seqbound.prove(m, exact=True)


def read(text):
    return Fraction(*(int(Decimal(part)) for part in text.split("/")))


def test_a_long_bound_prints_in_full(proof, capsys):
    limit, upper = sys.get_int_max_str_digits(), proof.upper
    assert isinstance(upper, Fraction) and upper == RATE**ROUNDS
    assert hash(upper) == hash(RATE**ROUNDS)
    print(upper)
    text = capsys.readouterr().out.strip()
    assert read(text) == upper and len(text) > 2 * limit > 0
    assert text == f"{upper}" == f"{upper:>9}" == f"{upper:_}".replace("_", "")
    assert f"{upper:*<+20000}" == f"+{text}".ljust(20000, "*")
    assert repr(upper) == f"Fraction({text.replace('/', ', ')})"
    assert sys.get_int_max_str_digits() == limit


def test_a_long_bound_is_rounded_as_asked(proof):
    assert f"{proof.upper:.50f}" == "0." + "9" * 47 + "800"
    assert f"{proof.upper:8.1%}|{proof.upper:f}" == "  100.0%|1.000000"
    assert f"{1 - proof.upper:.2e}" == "2.00e-48"
    assert f"{proof.upper * 10**5010:.1f}".startswith("9" * 47 + "8")
    with pytest.raises((TypeError, ValueError), match="format"):
        format(proof.upper, "q")


def test_every_long_figure_and_its_arithmetic_prints(proof):
    upper, exact = proof.upper, RATE**ROUNDS
    assert read(str(proof.lower)) == read(str(proof.at(ROUNDS))) == exact
    assert read(str(proof.states()[-1]["s"])) == exact / RATE
    assert repr(exact.numerator % 10**9) in repr([upper, proof.states()])
    for formula in [
        lambda x: 1 - x,
        lambda x: Fraction(1, 3) + x,
        lambda x: abs(-x) * 2 / 3,
        lambda x: x**2 % 1,
    ]:
        assert read(str(formula(upper))) == formula(exact)
    assert repr(upper - proof.lower) == "Fraction(0, 1)"
    for text in [str(proof), repr(proof), proof._repr_html_()]:
        assert "exactly" in text


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_long_figures_are_pickled_and_copied(proof, protocol):
    upper = proof.upper
    again = pickle.loads(pickle.dumps([upper, proof], protocol))
    for twin in [again[0], again[1].upper, copy.copy(upper), copy.deepcopy(upper)]:
        assert read(str(twin)) == RATE**ROUNDS


def test_a_bound_for_all_rounds_is_taken_at_a_huge_number():
    theorem = seqbound.prove(seqbound.tick(1), all_rounds=True)
    assert 0 < read(str(theorem.at(HUGE))) <= theorem.at(10**30)
    assert theorem.at(Decimal("1e5000")) == theorem.at(HUGE)


@pytest.mark.parametrize(
    "slip, words",
    [
        (lambda m, x: m.maximise(x * Fraction(1, HUGE)), "^reward.each: .*2000 digits"),
        (lambda m, x: m.control("u", 0, HUGE), "^controls.u: .*2000 digits"),
        (lambda m, x: m.control("u", 0, HUGE**100), "too many digits"),
        (lambda m, x: m.control(HUGE), "name is a string"),
        (lambda m, x: m.controls("u", HUGE), "is not the shape"),
        (lambda m, x: m.next(HUGE, x), "not a coordinate"),
        (lambda m, x: (x * 1j) ** HUGE, "exponent up to 128"),
        (lambda m, x: seqbound.prove(m, HUGE), "rounds"),
        (lambda m, x: seqbound.prove(m, -HUGE), "give a whole number"),
        (lambda m, x: seqbound.prove(m, threads=HUGE), "number of cores"),
        (lambda m, x: seqbound.prove(m).at(Fraction(1, HUGE)), "give a whole number"),
        (lambda m, x: seqbound.ghz(HUGE, target=[1, 0]), "size for rounds=1"),
        (lambda m, x: seqbound.game({HUGE: "a"}, [1], rounds=1), "step|configurations"),
    ],
)
def test_a_huge_input_is_refused_for_its_own_reason(slip, words):
    m = seqbound.Model(rounds=1)
    x = m.parameter("x", 0, 1)
    m.maximise(x)
    with pytest.raises(InputError, match=f"(?s){words}"):
        slip(m, x)
        seqbound.prove(m)


def test_a_lowered_limit_changes_nothing(python):
    program = """import sys, seqbound
sys.set_int_max_str_digits(640)
m = seqbound.Model(rounds=1)
m.maximise(m.parameter("x", values=[10**700 + 1]) / 10**700)
proof = seqbound.prove(m, exact=True)
print(proof.upper, proof.strategy.parameters["x"])"""
    above, below = str(10**700 + 1), str(10**700)
    assert python(program) == f"{above}/{below} {above}\n"
