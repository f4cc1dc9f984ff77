"""Certificates and problems as files, and the two commands."""

import json
import pickle
import re
import shlex
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path

import pytest

import seqbound
from seqbound import InputError, Note

AWKWARD = ['<script>"$a$\\', "b = 1 # ']]\x7f\n&amp;"]


def awkward_process():
    return seqbound.process(
        [[[0, 1], [1, 0]], [[1, 0], [1, 0]]],
        states=1,
        rounds=2,
        names=AWKWARD,
        answers=["α", "1.5"],
        signals=AWKWARD,
        reward=[0, 1],
    )


def model():
    m = seqbound.Model(rounds=9)
    m.maximise(m.control("α", 0, Fraction(1, 3)))
    return m


@pytest.mark.parametrize(
    "problem, options",
    [
        (model, {"rounds": 2}),
        (lambda: seqbound.tick(1), {"rounds": 4}),
        (lambda: seqbound.tick(1, 3), {"all_rounds": True}),
        (lambda: seqbound.tick(2, 3, quantum=True), {}),
        (lambda: seqbound.sequence(1, "10", "12"), {"rounds": None}),
        (lambda: seqbound.sequence(1, sum="10"), {}),
        (lambda: seqbound.ghz(9, target="w", noise=0.25), {"rounds": 3}),
        (awkward_process, {}),
    ],
)
def test_the_command_line_reads_the_saved_problem(problem, options, command):
    proof = seqbound.prove(problem(), **options)
    proof.problem.save("my problem.toml")
    proof.save("proof.cbor")
    stated = shlex.split(proof.problem.command("my problem.toml"))[2:]
    checked = command("seqbound", "check", "proof.cbor", *stated)
    assert checked.returncode == 0, checked.stderr
    assert "verified, and about this problem" in checked.stdout, checked.stderr


def test_every_example_is_loaded_and_written_back(checkout):
    kinds = set()
    for file in checkout.glob("examples/*/*.toml"):
        states = 1 if file.parent.name == "processes" else None
        problem = seqbound.load(file, states=states)
        problem.save("copy.toml", force=True)
        assert Path("copy.toml").read_bytes() == file.read_bytes()
        Path("written.toml").write_text(problem.to_toml(), encoding="utf-8")
        assert str(seqbound.load("written.toml", states=states)) == str(problem)
        kinds.add(problem.kind)
    assert kinds == {"model", "process", "protocol", "game", "magic"}


def test_an_error_in_a_file_is_the_command_line_s(command):
    Path("bad.toml").write_text('rounds = 2\n[reward]\neach = "2x"\n')
    with pytest.raises(InputError, match="^bad.toml:3:") as caught:
        seqbound.load("bad.toml")
    refused = command("seqbound", "prove", "model", "bad.toml")
    assert (refused.returncode, refused.stderr) == (2, f"error: {caught.value}\n")


def test_a_problem_replaces_no_other_file():
    Path("mine.toml").write_text("# mine")
    with pytest.raises(FileExistsError, match="force=True"):
        model().save("mine.toml")
    assert Path("mine.toml").read_text() == "# mine"
    model().save("mine.toml", force=True)
    model().save("mine.toml")
    assert seqbound.prove(seqbound.load("mine.toml")).lower == 3


def test_a_narrower_certificate_stays():
    problem = seqbound.tick(1, 4)
    exact = seqbound.prove(problem, exact=True)
    wide = seqbound.prove(problem, no_exact=True)
    assert not wide.is_exact
    wide.save("tick.cbor")
    exact.save("tick.cbor")
    with pytest.warns(Note, match="narrower .* stays; force=True"):
        wide.save("tick.cbor")
    assert Path("tick.cbor").read_bytes() == bytes(exact)
    wide.save("tick.cbor", force=True)
    assert Path("tick.cbor").read_bytes() == bytes(wide)
    with pytest.warns(Note, match="about another problem"):
        seqbound.prove(model()).save("tick.cbor")


def test_a_certificate_never_replaces_its_problem():
    model().save("model.toml")
    proof = seqbound.prove(seqbound.load("model.toml"))
    with pytest.raises(InputError, match="it is the problem's file"):
        proof.save("model.toml", force=True)
    with pytest.raises(InputError, match="its folder does not exist"):
        proof.save("nowhere/proof.cbor")


def test_verify_takes_a_path_or_bytes(checkout, command):
    file = checkout / "certs/ghz_N5.cbor"
    line = json.loads(command("verify", file, "--json").stdout)
    for given in [file, str(file), file.read_bytes()]:
        theorem = seqbound.verify(given)
        assert (theorem.statement, theorem.sha256) == (
            line["statement"],
            line["sha256"],
        )
        assert theorem.upper == Fraction(line["upper"])
    assert "exactly 17/32" in str(theorem)
    assert str(theorem) in command("verify", file).stdout
    with pytest.raises(seqbound.Rejected, match="past the rounds limit"):
        seqbound.verify(file, max_rounds=4)
    with pytest.raises(InputError, match="covers only N = 5"):
        theorem.at(6)


def test_a_damaged_certificate_is_rejected(checkout, command):
    damaged = (checkout / "certs/ghz_N5.cbor").read_bytes().replace(b"17/32", b"15/32")
    Path("damaged.cbor").write_bytes(damaged)
    with pytest.raises(seqbound.Rejected, match="the hash does not match") as caught:
        seqbound.verify(damaged)
    refused = command("verify", "damaged.cbor")
    assert refused.returncode != 0 and str(caught.value) in refused.stderr
    with pytest.raises(seqbound.Rejected, match="^damaged.cbor is rejected: "):
        seqbound.verify("damaged.cbor")


def test_the_commands_keep_their_exit_codes(command):
    proved = command("seqbound", "prove", "tick", "--states", "1", "--length", "3")
    assert proved.returncode == 0 and "exactly 4/27" in proved.stdout
    assert command("verify", "tick_d1_L3.cbor").returncode == 0
    assert command("verify", "tick_d1_L3.cbor", "--expect-upper", "0.1").returncode == 1
    assert command("seqbound", "prov").returncode == 2
    for name in ["seqbound", "verify"]:
        assert command(name, "--version").stdout == f"{name} {seqbound.__version__}\n"


def test_a_pickled_proof_is_verified_again():
    proof = seqbound.prove(model())
    pickled = pickle.dumps(proof)
    again = pickle.loads(pickled)
    assert (again.upper, str(again)) == (3, str(proof))
    assert again.problem == proof.problem
    with pytest.raises(seqbound.Rejected, match="not a seqbound certificate"):
        pickle.loads(pickled.replace(bytes(proof), bytes(proof)[::-1]))


def test_a_notebook_shows_a_user_s_names_as_text():
    proof, tags, text = seqbound.prove(awkward_process()), set(), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.add(tag)
    parser.handle_data = text.append
    parser.feed(proof._repr_html_())
    assert "<script>" in str(proof) and "pre" in tags and "script" not in tags
    assert all(line.strip() in "".join(text) for line in str(proof).splitlines())


def test_the_manual_s_examples_print_what_they_say(checkout, python):
    page = (checkout / "docs/guide/python.md").read_text(encoding="utf-8")
    program = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    promised = re.findall(r"^print.*  # (.*)", program, re.MULTILINE)
    strict = "import warnings; warnings.simplefilter('error')\n"
    assert python(strict + program).splitlines() == promised != []
