"""The search for a policy."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import seqbound


def guessing():
    m = seqbound.Model(rounds=1)
    m.maximise((m.policy("guess", 0, 1) - m.parameter("truth", 0, 1)) ** 2)
    return m


def test_the_best_guess_is_certified_as_on_the_command_line(command):
    best = seqbound.optimize(guessing(), seed=3)
    assert best.policy["guess"] == pytest.approx(0.5, abs=1e-3)
    assert Fraction(1, 4) <= best.upper < 0.251
    assert best.curve[0].estimate > min(sample.estimate for sample in best.curve)
    assert best.is_about(best.problem)
    assert not list(Path().iterdir())

    guessing().save("guess.toml")
    words = ["optimize", "model", "guess.toml", "--seed", "3", "--json"]
    assert json.loads(command("seqbound", *words).stdout)["sha256"] == best.sha256


def test_weights_and_effects_as_policies():
    m = seqbound.Model(rounds=1)
    p, effects = m.simplex_policy("p", 2), m.povm_policy("M", 2)
    side = m.parameter("side", values=[0, 1])
    m.maximise(side * p[0] + (1 - side) * p[1] - effects[0]["z"])
    assert seqbound.optimize(m).upper == pytest.approx(0, abs=0.01)


def test_a_test_for_magic_states_beats_a_coin():
    search = {"starts": 2, "screening": 300, "steps": 0}
    best = seqbound.optimize("magic", states=2, rounds=3, delta=0.5, **search)
    assert best.type_i + best.type_ii_upper == best.upper < 1
    best.problem.save("test.toml")
    assert best.is_about(seqbound.load("test.toml"))


def test_a_file_that_is_no_checkpoint_is_left_alone():
    Path("notes.txt").write_text("mine")
    with pytest.raises(seqbound.InputError, match="cannot resume from notes.txt"):
        seqbound.optimize(guessing(), checkpoint="notes.txt")
    assert Path("notes.txt").read_text() == "mine"


def test_the_two_verbs_are_not_confused():
    with pytest.raises(seqbound.InputError, match="has a policy to choose"):
        seqbound.prove(guessing())
    with pytest.raises(seqbound.InputError, match="a protocol has no policy"):
        seqbound.optimize(seqbound.ghz(3))
