"""Designed tests, the biseparable null, and p-values."""

import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom

import seqbound

QUICK = {"starts": 4, "finalists": 1, "steps": 0, "gap": 0.003}


def test_a_vector_and_its_density_matrix_get_equally_good_tests():
    ket = np.array([1, 1j, 1j, 1]) / 2
    pure = seqbound.optimize("protocol", target=ket, memory=4, **QUICK)
    mixed = seqbound.optimize("protocol", target=np.outer(ket, ket.conj()), **QUICK)
    assert (pure.rounds, pure.null, mixed.type_ii) == (2, "separable", None)
    assert pure.upper + pure.type_ii < 0.69
    assert mixed.upper + mixed.type_ii_if_positive < 0.69
    assert "if the target is a state" in str(mixed.repeat(type_i=1e-9, type_ii=0.1))
    assert not list(Path().iterdir())

    pure.problem.save("test.toml")
    assert pure.is_about(seqbound.load("test.toml"))
    again = seqbound.optimize("protocol", target="test.toml", **QUICK)
    assert again.sha256 == pure.sha256


def test_a_density_matrix_may_be_just_short_of_positive():
    rho = np.zeros((8, 8))
    rho[0, 0] = rho[7, 7] = 0.4999999999999999
    rho[0, 7] = rho[7, 0] = 0.5
    search = QUICK | {"starts": 6, "steps": 2, "projective": True}
    best = seqbound.optimize("protocol", target=rho, **search)
    assert best.lower == Fraction(5, 8) and 0 < best.type_ii_if_positive < 1e-11


@pytest.mark.filterwarnings("ignore:.*over 1%:seqbound.Note")
def test_a_long_vector_is_designed_for_if_its_bonds_are_small():
    ket = np.zeros(2**10)
    ket[[0, -1]] = 1
    search = QUICK | {"gap": 0.1}
    best = seqbound.optimize("protocol", target=ket, memory=3, **search)
    assert best.rounds == 10 and best.upper + best.type_ii < 0.65


def test_a_target_that_cannot_be_used_is_named():
    for arguments, cause in [
        ({}, "give the `target`"),
        ({"target": [1, 0, 0]}, "no power of the dimension"),
        ({"target": [1, 0, 0, 1], "rounds": 3}, "the size for rounds=2"),
        ({"target": "wave", "rounds": 3}, "unknown state"),
        ({"target": "w", "rounds": 7, "null": "biseparable"}, "the limit is 6"),
        ({"target": np.random.default_rng(0).random(2**10)}, "the limit is 16"),
    ]:
        with pytest.raises(seqbound.InputError, match=cause):
            seqbound.optimize("protocol", **arguments)
    with pytest.raises(seqbound.InputError, match="`target` is for"):
        seqbound.optimize("magic", target="w")


def test_the_biseparable_null_is_named_and_reached():
    proof = seqbound.prove(seqbound.ghz(3, null="biseparable"))
    assert (proof.null, proof.upper) == ("biseparable", Fraction(3, 4))
    assert proof.sha256 == seqbound.prove(seqbound.ghz(3), null="biseparable").sha256
    assert not proof.is_about(seqbound.ghz(3))
    assert "biseparable" in str(proof) and "biseparable" in proof.repeat(9, 9).null

    (first, u), (second, v) = proof.product()
    order = np.argsort(first + second)
    ket = np.kron(u, v).reshape(2, 2, 2).transpose(order).ravel()
    assert 1 / 2 + (ket[0].conj() * ket[7]).real == pytest.approx(3 / 4)


def test_p_values_are_binomial_tails():
    proof = seqbound.prove(seqbound.ghz(3, noise=0.1), exact=True)
    assert proof.repeat(2, 2).p_value == Fraction(25, 64)
    many = seqbound.repeat(bytes(proof), runs=10**6, threshold=628_000)
    assert many.p_value == pytest.approx(binom.sf(627_999, 10**6, 5 / 8), rel=1e-9)
    assert 0 < many.type_ii < Fraction(1, 10**1000)
    assert pickle.loads(pickle.dumps(many)) == many

    fewest = proof.repeat(type_i=1e-9)
    assert fewest.runs == fewest.threshold == 45
    with pytest.raises(seqbound.InputError, match="the threshold is 3 of 2 runs"):
        proof.repeat(2, 3)
