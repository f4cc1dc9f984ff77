"""Two-sided theorems for all rounds, and `.POMDP` files."""

import pickle
from fractions import Fraction

import pytest

import seqbound


@pytest.fixture
def pump(checkout):
    return checkout / "examples/processes/pump.POMDP"


def test_a_pomdp_file_gives_an_interval_and_a_controller(pump):
    proof = seqbound.prove(seqbound.load(pump, states=1), all_rounds=True)
    lower, upper, power = proof.long_run
    assert (lower, upper, power) == (proof.strategy_limit, proof.limit, 0)
    assert 0 <= upper - lower <= Fraction(1, 10**6)
    assert proof.strategy_at(30) <= proof.at(30)

    controller = pickle.loads(pickle.dumps(proof)).controller
    assert seqbound.Move(0, "(start)", "run", 0, 1) in controller
    assert sum(m.probability for m in controller if m.signal == "rattle") == 1
    assert str(controller).splitlines()[0].split()[:3] == ["State", "Signal", "Answer"]
    assert seqbound.verify(bytes(proof)).controller == controller


def test_a_pomdp_file_is_checked_on_loading_and_saved_as_it_is(pump, tmp_path):
    problem = seqbound.load(pump, states=2, rounds=3)
    problem.save(tmp_path / "copy.pomdp")
    assert (tmp_path / "copy.pomdp").read_bytes() == pump.read_bytes()
    assert "--rounds=3" in problem.command("copy.pomdp").replace(
        "--rounds ", "--rounds="
    )
    assert '"rattle"' in str(seqbound.load(pump, states=1))

    (tmp_path / "slip.PoMdP").write_text(pump.read_text().replace("0.8 0.2", "0.8 0.1"))
    with pytest.raises(
        seqbound.InputError, match=r":13:\d+: .*`T: run : sound` sum to"
    ):
        seqbound.load(tmp_path / "slip.PoMdP", states=1)
    with pytest.raises(seqbound.InputError, match="give the automaton's number"):
        seqbound.load(pump)


def test_a_cost_has_its_average_from_both_sides():
    m = seqbound.Model()
    u = m.control("u", 0, 1)
    m.minimise(each=u**2 - u + 1)
    proof = seqbound.prove(m, all_rounds=True)
    assert proof.long_run[1:] == (Fraction(3, 4), 1)
    assert (proof.strategy_formula, proof.strategy_at(8)) == ("3/4*N", 6)
    assert proof.periodic_strategy == ({}, [], [{"u": Fraction(1, 2)}])
    assert seqbound.prove(m, all_rounds=True, format=2).long_run is None


def test_a_clock_says_that_no_one_strategy_keeps_up():
    proof = seqbound.prove(seqbound.tick(1), all_rounds=True)
    assert proof.long_run == (0, 0, 0) and proof.strategy_at(5) > 0
    assert str(proof).endswith(proof.unmatched) and "clock" in proof.unmatched
