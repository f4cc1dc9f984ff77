"""Every family, and its arrays against the file that says the same."""

import functools
import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import seqbound
from seqbound import InputError, Note

ONE, X, Y, Z = np.array(
    [[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]]
)


def povm(observable):
    return np.array([ONE + observable, ONE - observable]) / 2


def parity(observable):
    """Effects that keep the parity of an observable's outcomes."""
    return np.array([povm(observable), povm(-observable)])


def test_tick_is_the_command_line_s(checkout):
    proof = seqbound.prove(seqbound.tick(states=2, length=7), exact=True)
    assert proof.upper == Fraction(27, 256)
    shipped = seqbound.verify(checkout / "certs/tick_d2_L7.cbor")
    assert proof.statement == shipped.statement
    assert shipped.is_about(seqbound.tick(2)) and not shipped.is_about(seqbound.tick(3))


def test_tick_for_all_lengths():
    proof = seqbound.prove(seqbound.tick(1), all_rounds=True)
    assert proof.limit == 0 and proof.at(20) >= Fraction(19**19, 20**20)


def test_words_and_sums():
    def best(*arguments, **keywords):
        problem = seqbound.sequence(1, *arguments, **keywords)
        return seqbound.prove(problem, exact=True).upper

    assert best("1001") == Fraction(1, 16)
    assert best("1001", inputs="1221") == 1
    assert best(sum="01 - 1/2*10") == best(sum={"01": 1, "10": -0.5}) == Fraction(1, 8)


def test_a_qubit_s_strategy_reaches_its_bound():
    proof = seqbound.prove(seqbound.tick(2, 3, quantum=True))
    assert proof.lower <= Fraction(7, 16) <= proof.upper <= proof.lower + 1e-6
    rho = np.diag([1, 0])
    for output in [0, 0, 1]:
        operators = np.array(proof.kraus()[0, output])
        rho = sum(k @ rho @ k.conj().T for k in operators)
    assert np.trace(rho).real == pytest.approx(proof.lower, abs=1e-12)


def test_a_process_in_floats_is_moved_to_that_of_its_file(checkout):
    machine = seqbound.process(
        np.array([[[2 / 3, 1 / 3], [1, 0]], [[0, 1], [1, 0]]]),
        states=1,
        rounds=4,
        discount=0.9,
        signals=np.array([[0.9, 0.1], [0.2, 0.8]]),
        payoff=np.array([[4, -1], [-2, -1]]),
        names=["sound", "worn"],
    )
    with pytest.warns(Note, match=r"probabilities were moved by up to \d.\de-17"):
        proof = seqbound.prove(machine)
    file = checkout / "examples/processes/machine.toml"
    assert proof.is_about(seqbound.load(file, states=1))
    assert not proof.is_about(seqbound.load(file, states=2))
    assert "worn" in str(proof)


def test_a_random_process_is_moved_no_more_than_allowed():
    random = np.random.default_rng(1)
    moves, reward = random.dirichlet(np.ones(3), (3, 1)), random.normal(size=3)
    start = np.full(3, 1 / 3)
    given = {"states": 1, "rounds": 2, "start": start, "last": reward}
    with pytest.warns(Note, match="moved"):
        proof = seqbound.prove(seqbound.process(moves, **given))
    expected = start @ moves[:, 0] @ moves[:, 0] @ reward
    assert proof.lower == pytest.approx(expected, abs=1e-10)
    with pytest.raises(InputError, match="sum to exactly 1"):
        seqbound.process(moves, **given, tolerance=0)
    with pytest.raises(InputError, match=r"^process\.0: these probabilities sum"):
        seqbound.process(moves * 0.999, **given)


def test_the_built_in_protocols(checkout):
    proof = seqbound.prove(seqbound.ghz(5))
    assert (proof.upper, proof.type_ii) == (Fraction(17, 32), 0)
    assert seqbound.prove(seqbound.ghz(3, noise=0.5)).type_ii == Fraction(7, 16)
    assert seqbound.prove(seqbound.ghz(), all_rounds=True).limit == Fraction(1, 2)
    shipped = seqbound.verify(checkout / "certs/bit_sequence_N10.cbor")
    assert shipped.is_about(seqbound.bit_sequence(10))


@pytest.mark.parametrize("rounds", [1, 2, 3, 4])
def test_a_target_vector_has_the_error_that_numpy_finds(rounds):
    random = np.random.default_rng(rounds)
    target = random.normal(size=2**rounds) + 1j * random.normal(size=2**rounds)
    problem = seqbound.protocol(parity(Y), parity(Z), rounds=rounds, target=target)
    observable = Z
    for _ in range(rounds - 1):
        observable = np.kron(Y, observable)
    mean = (target.conj() @ observable @ target / (target.conj() @ target)).real
    proof = seqbound.prove(problem)
    assert proof.lower == pytest.approx(1, abs=1e-6)
    assert proof.type_ii == pytest.approx((1 - mean) / 2, abs=1e-12)


@pytest.mark.parametrize("rounds", [1, 2, 3])
def test_so_has_a_density_matrix(rounds):
    random = np.random.default_rng(rounds)
    root = random.normal(size=(2**rounds, 2**rounds, 2)) @ [1, 1j]
    rho = root @ root.conj().T
    rho = (rho + rho.conj().T) / 2
    observable = functools.reduce(np.kron, [Y] * (rounds - 1) + [Z])
    mean = (np.trace(rho @ observable) / np.trace(rho)).real
    proof = seqbound.prove(seqbound.protocol(parity(Y), parity(Z), target=rho))
    assert (proof.rounds, proof.type_ii) == (rounds, None)
    assert proof.type_ii_if_positive == pytest.approx((1 - mean) / 2, abs=1e-12)


def test_a_target_s_entries_fix_the_number_of_rounds():
    column = scipy.sparse.csr_matrix([[1], [0], [0], [1]])
    problem = seqbound.protocol(parity(X), parity(X), target=column)
    assert seqbound.prove(problem).type_ii == seqbound.prove(problem, 2).type_ii == 0
    # A file's sites would repeat, and make two Bell pairs of it.
    with pytest.raises(InputError, match="size for rounds=2, and not for 4"):
        seqbound.prove(problem, rounds=4)


def test_a_protocol_as_tables_with_computed_effects():
    turned = [(X + Z) / math.sqrt(2), (X - Z) / math.sqrt(2)]
    verdicts = ["entangled", "separable"]
    decision = {
        f"{name}{sign}": {"measure": povm(sign * observable), "say": verdicts}
        for name, observable in zip("ab", turned)
        for sign in [1, -1]
    }
    step = [
        {"measure": povm(observable), "next": [f"{name}1", f"{name}-1"]}
        for name, observable in zip("ab", turned)
    ]
    problem = seqbound.protocol({"otherwise": step}, decision, rounds=2, target="ghz")
    with pytest.warns(Note, match="entries were moved by up to"):
        proof = seqbound.prove(problem)
    assert proof.notes == problem.notes
    assert (proof.lower, proof.upper) == pytest.approx((0.75, 0.75), abs=2e-6)
    assert proof.type_ii < 1e-10


def test_a_game_from_arrays_is_that_of_its_file(checkout):
    up, down = (povm(X) + povm(Z)) / 2
    middle, high = (povm(Y) + povm(Z)) / 2, (povm(X) + povm(Y) + povm(Z)) / 3
    step = [[down, up, 0 * ONE], [middle[1], 0 * ONE, middle[0]]]
    step.append([0 * ONE, high[1], high[0]])
    kets = np.array([[1, 0], [0, 1], [1, 1], [1, -1], [1, 1j], [1, -1j]])
    with pytest.warns(Note, match=r"`step\[2\]` exact"):
        proof = seqbound.prove(seqbound.game(step, [0, 0, 1], states=kets), 12)
    ladder = seqbound.prove(seqbound.load(checkout / "examples/games/ladder.toml"))
    assert proof.upper == pytest.approx(ladder.upper, abs=1e-10)


def test_a_referee_s_probabilities_are_moved_too():
    thirds = [{"probability": 1 / 3, "next": end} for end in ["a", "b", "b"]]
    step, start = {"a": thirds, "b": {"next": {"a": 1 / 3, "b": 2 / 3}}}, [2 / 3, 1 / 3]
    problem = seqbound.game(step, {"a": 1}, rounds=2, start=start)
    with pytest.warns(Note, match="probabilities were moved"):
        assert seqbound.prove(problem).upper == Fraction(1, 3)


def test_players_and_steps_that_take_turns():
    def best(**player):
        fail = [0 * ONE, ONE]
        steps = np.array([[povm(Z), fail], [povm(X), fail]])
        return seqbound.prove(seqbound.game(steps, [1, 0], rounds=2, **player)).upper

    assert best() == 1
    assert best(player="iid") == pytest.approx((1 + 0.5**0.5) ** 2 / 4, abs=2e-6)
    assert best(player="iid", constraints=["x <= 0"]) == pytest.approx(0.5, abs=2e-6)


def test_the_dimension_is_that_of_the_effects():
    bell = np.outer([1, 0, 0, 1], [1, 0, 0, 1]) / 2
    step = [[bell, np.eye(4) - bell]] * 2
    proof = seqbound.prove(seqbound.game(step, [1, 0], rounds=1, ppt=(2, 2)))
    assert proof.upper == pytest.approx(0.5, abs=2e-6)


def leaking(family, **advice):
    """Each round may move half of `wet` to `dry`, and scores what is left in the end."""
    names = ["wet", "dry"]
    if family == "process":
        moves = [[[0.5, 0.5]], [[0, 1]]]
        return seqbound.process(moves, states=1, last=[1, 0], names=names, **advice)
    step = [[povm(Z)[0] / 2, ONE - povm(Z)[0] / 2], [0 * ONE, ONE]]
    if family == "game":
        return seqbound.game(step, [1, 0], configurations=names, **advice)
    return seqbound.protocol(step, step, memory=names, **advice)


@pytest.mark.parametrize("family", ["process", "game", "protocol"])
def test_advice_is_proved_or_dropped(family):
    induction = {"rate": 0.5, "invariants": ["wet <= 2*alpha"]}
    advised = leaking(family, invariants=["wet >= 0"], induction=induction)
    proof = seqbound.prove(advised, all_rounds=True)
    assert proof.limit == 0 and proof.at(20) == pytest.approx(2**-20, rel=1e-3)
    with pytest.warns(Note, match="could not be proved"):
        proof = seqbound.prove(
            leaking(family, invariants=["dry <= 0"]), all_rounds=True
        )
    assert proof.at(20) >= 2**-20
    with pytest.raises(InputError, match="^invariants: unknown name `damp`"):
        leaking(family, invariants=["damp <= 1"], rounds=2)
    with pytest.raises(InputError, match="^induction.*: unknown name `damp`"):
        misspelt = leaking(family, induction={"invariants": ["damp <= alpha"]})
        seqbound.prove(misspelt, all_rounds=True)


def test_a_test_for_magic_states(checkout):
    axis = (X + Y + Z) * 4 / 7
    effects = [[ONE - (ONE + axis) / 4, (ONE + axis) / 4], povm(-axis)]
    with pytest.warns(Note, match="moved"):
        proof = seqbound.prove(seqbound.magic(effects, rounds=2, delta=0.5))
    file = seqbound.load(checkout / "examples/games/magic-test.toml", rounds=2)
    assert proof.upper == pytest.approx(seqbound.prove(file).upper, abs=2e-6)
    assert proof.type_i + proof.type_ii_upper == proof.upper


@pytest.mark.parametrize(
    "slip, words",
    [
        (lambda: seqbound.tick(0, 3), "the number of states is 0"),
        (lambda: seqbound.tick(-1, 3), "^automaton.states: expected a whole number"),
        (lambda: seqbound.sequence(2), "either a word or a sum"),
        (lambda: seqbound.sequence(1, sum={"01 + 10": 2}), "each key is one word"),
        (lambda: seqbound.sequence(2, 101), "as a string"),
        (lambda: seqbound.prove(seqbound.sequence(2, "01"), 3), "one length"),
        (lambda: seqbound.process(np.eye(2), states=1), r"found \(2, 2\)"),
        (lambda: seqbound.process([[[1]]], states=1, reward=[1, 2]), "^reward: .* 1 "),
        (lambda: seqbound.protocol(povm(X), parity(Z)), r"^step: .*shape \(2, 2, 2\)"),
        (lambda: seqbound.protocol(parity(X), [povm(Z)]), "^decision: "),
        (lambda: seqbound.protocol(parity(X), parity(Z), noise=0.1), "needs a target"),
        (lambda: seqbound.protocol(parity(X), parity(Z), memory="aa"), "^memory: "),
        (lambda: seqbound.ghz(3, target=[1, 0]), "size for rounds=1"),
        (lambda: seqbound.ghz(target=[1, 0, 0]), "no power of the dimension"),
        (lambda: seqbound.ghz(target=np.ones((2, 4))), r"found the shape \(2, 4\)"),
        (lambda: seqbound.ghz(target=[[1, 1j], [1j, 1]]), "not exactly Hermitian"),
        (lambda: seqbound.ghz(target=np.ones(2**14)), "matrix product"),
        (lambda: seqbound.process(np.ones((2, 3, 3)), states=1), r"found \(2, 3, 3\)"),
        (lambda: seqbound.game(parity(X), [0, 1], measurements=[X]), "a dictionary"),
        (
            lambda: seqbound.game(parity(X) * 1.0000001, [0, 1], rounds=2),
            "or give tolerance=1e-7 to have it moved",
        ),
        (lambda: seqbound.game(parity(X) * np.nan, [0, 1]), "^step: .*finite"),
        (lambda: seqbound.game(parity(X + Z), [0, 1], rounds=2), "is not a POVM"),
        (lambda: seqbound.magic(parity(X), rounds=2, delta=1), "^delta: "),
    ],
)
def test_a_slip_is_named(slip, words):
    with pytest.raises(InputError, match=words):
        slip()
