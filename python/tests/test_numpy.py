"""NumPy's routes on expressions, each against the same computation on numbers."""

import copy
import operator
import pickle
import re
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

import seqbound
from seqbound import InputError

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
X, Y, Z = PAULI
H = np.array([[1, 2 - 3j], [0.5j, -4]])
POINT = [3.0, -2.0, 0.5]

# From version 2.5, NumPy takes the parts of each entry of a plain array.
LOSES_PARTS = np.array([1j], dtype=object).imag[0] == 0
if_parts_are_lost = pytest.mark.skipif(not LOSES_PARTS, reason="this NumPy keeps them")

pytestmark = pytest.mark.filterwarnings("ignore:the matrix subclass")


def updated(target, operation, value):
    return operation(target, value)


def filled(target, index, value):
    target[index] = value
    return target


# The names that a route may use.
SCOPE = {module.__name__: module for module in [copy, operator, scipy, seqbound]}
SCOPE |= {"np": np, "updated": updated, "filled": filled}
SCOPE |= {"PAULI": PAULI, "X": X, "Y": Y, "Z": Z, "H": H}


def scope(route, r):
    """The names for a route, among which `kind` is the dtype that can hold the entries."""
    x, y, z = r
    rho = (np.eye(2) + x * X + y * Y + z * Z) / 2
    kind = complex if r.dtype == float else object
    names = {"r": r, "x": x, "y": y, "z": z, "rho": rho, "kind": kind}
    names["v"] = r[:2] * [1, 1j] + z
    if re.search(r"\bw\b", route):
        names["w"] = x + 1j * y
    return SCOPE | names


def run(route, r):
    return eval(route, scope(route, r))


def unknowns():
    m = seqbound.Model(rounds=1)
    return m, m.parameters("r", 3, POINT, POINT)


def at_point(expression):
    """The value of the text that a model would get. It fails if that is not real."""
    assert not isinstance(expression, seqbound.ComplexExpression | complex)
    names = {f"r_{n}": value for n, value in enumerate(POINT)}
    return eval(str(expression).replace("^", "**"), names | {"sqrt": np.sqrt})


def assert_alike(found, expected):
    assert np.shape(found) == np.shape(expected) and np.size(expected) > 0
    entries = found.flat if np.ndim(found) else [found]
    assert [*map(at_point, entries)] == pytest.approx([*np.asarray(expected).flat])


RIGHT = """
rho; rho[1]; rho[1, 0]; rho[::-1, [1, 0]]; rho.T; rho.conj().T; np.conj(rho); -rho; +rho
x * Y; Y * x; Y / x; Y + x; x - Y; w * X; X / w; w.conj() * H; x ** np.arange(3) * 1j
np.complex128(1j) * r; np.array(1j) * x; r * 1j; [1, 1j, 2] * r; rho**2; 1 / v
rho @ H; H @ rho; rho @ rho; H @ v; v @ H; v.conj() @ H @ v; rho @ [x, w]; [1, 1j] @ rho
np.dot(H, rho); H.dot(r[:2]); rho.dot(H); r.dot([1j, 2, 3]); np.dot(x, Y); np.matmul(H, v)
np.tensordot(r, PAULI, 1); np.tensordot(PAULI, r, (0, 0)); np.tensordot(rho, H)
np.einsum("k,kij->ij", r, PAULI); np.einsum("ij,ji", rho, H); np.einsum("ij->ji", rho)
np.einsum("ij,jk,kl", H, rho, H, optimize=True); np.einsum("i,j", v, v.conj())
np.outer(v, v.conj()); np.outer(r, [1j, 2]); np.multiply.outer(r, Y); np.inner(v, v)
np.kron(rho, H); np.kron(Y, rho); np.kron(x, Y); np.kron(r, [1, 1j]); np.cross(r, r * [1j, 1, 2])
np.vdot(v, H @ v); np.vdot(H, rho); np.trace(rho @ H); (rho @ H).trace()
np.stack([rho, H]); np.stack([x, w]); np.concatenate([r, [1j, w]]); np.append(r, w)
np.vstack([v, [1j, 2]]); np.hstack([w, r]); np.column_stack([v, v]); np.dstack([rho, H])
np.block([[rho, H], [Y, x * Y]]); np.block([[x, w], [1j, z]]); np.insert(v, 1, w)
np.diag(v); np.diag(rho); np.diagflat(v); rho.diagonal(); np.tril(rho); np.triu(rho, 1)
np.where([True, False], v, 1j); np.where(X == 1, w, x); np.choose([1, 0], [v, -v])
rho.sum(); rho.sum(axis=0); np.sum(rho, 1); sum(rho); np.cumsum(v); np.prod(v); np.diff(rho)
rho.mean(axis=0); np.mean(v); np.average(v, weights=[1, 3]); np.var(v); v.var(); np.std(v)
rho.reshape(4); np.ravel(rho); rho.flatten(); np.swapaxes(rho, 0, 1); np.squeeze(rho[:1])
np.roll(v, 1); np.flip(rho); np.tile(v, 2); np.repeat(v, 2); np.pad(v, 1); np.take(v, [1])
np.broadcast_to(v, (2, 2)); np.atleast_2d(w); np.split(rho, 2)[1]; np.delete(rho, 0, 0)
rho.astype(kind); rho.copy(); np.copy(rho); copy.copy(rho); np.full_like(rho, w); list(rho)[1]
abs(rho); np.abs(v) ** 2; np.square(v); rho.real + 1j * rho.T.imag; np.real(w) + np.imag(rho)
np.linalg.norm(v); np.linalg.norm(rho); np.linalg.norm(rho, axis=0); np.linalg.norm(r)
np.linalg.norm(np.append(r, 2j)); np.linalg.norm(v, 1)
np.linalg.matrix_power(rho, 3); np.linalg.multi_dot([H, rho, H, v])
np.convolve(v, [1, 1j]); np.correlate(v, v); np.correlate(r, [1j, 2], "full"); np.polyval(v, w)
np.apply_along_axis(np.sum, 0, rho); rho.conj() if np.iscomplexobj(rho) else rho
updated(rho, operator.iadd, H); updated(rho, operator.imul, w); updated(r * 1, operator.isub, x)
updated(r.astype(kind), operator.imul, 1j); filled(rho, (0, 1), w); filled(rho, 0, v)
filled(np.zeros_like(r, kind), 1, w); filled(r.astype(kind), slice(2), v)
r[:2] * np.matrix([[1, 2], [3, 4]])
"""


def routes(text):
    return [route for line in text.strip().splitlines() for route in line.split("; ")]


@pytest.mark.parametrize("route", routes(RIGHT))
def test_a_route_gives_what_it_does_for_numbers(route):
    m, r = unknowns()
    found, expected = run(route, r), run(route, np.array(POINT))
    for name in ["real", "imag"]:
        assert_alike(getattr(found, name), getattr(expected, name))
        assert_alike(getattr(np, name)(found), getattr(expected, name))
        assert_alike(getattr(seqbound, name)(found), getattr(expected, name))
    assert warnings_of(m, r) == []


def warnings_of(m, r):
    """What is said of a model whose total is no constant."""
    m.maximise(r[0])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        m.problem()
    return [str(warning.message) for warning in caught]


RAISING = """
np.linalg.det(rho); np.linalg.inv(rho); np.linalg.eigvalsh(rho); np.linalg.solve(H, v)
np.linalg.norm(rho, 2); scipy.linalg.expm(rho); scipy.linalg.sqrtm(rho); np.fft.fft(r)
rho.astype(complex); r.astype(float); r.astype(int); v.astype(bool); np.asarray(rho, complex)
np.where(r >= 0, r, 0); np.where(v, 1, 0); np.nonzero(v); np.count_nonzero(v); bool(w)
np.maximum(r, 0); np.maximum(0, x); r.max(); np.argmax(r); np.sort(r); np.clip(r, 0, 1); np.sign(r)
np.angle(v); np.exp(v); np.sqrt(v); np.round(r); np.floor(r); np.isclose(r, 3); np.array_equal(r, r)
np.iscomplex(v); np.isreal(v); np.all(r <= 1); r < 1; r != 1; v == 1; np.float64(1) < x
updated(np.ones(3), operator.iadd, r); updated(np.ones(3, np.float32), operator.iadd, r)
filled(np.eye(2, dtype=complex), 0, v); filled(rho.real, 0, 0); setattr(rho, "imag", 0)
r * np.ma.array([1, 2, 3], mask=[0, 1, 0]); scipy.sparse.csr_matrix(Y) @ v
"""


@pytest.mark.parametrize("route", routes(RAISING))
def test_a_route_that_needs_numbers_raises(route):
    run(route, np.array(POINT))
    names = scope(route, unknowns()[1])
    # NumPy raises the last of these when an entry lacks the method that it looks for.
    with pytest.raises((TypeError, ValueError, AttributeError)):
        eval(route, names)


# NumPy asks no code of the package before it returns these as plain arrays.
PLAIN = """
np.array([[x, w], [w.conjugate(), z]]); np.array([x, w], dtype=kind); np.array([x, y]) * 1j
np.asarray(rho); np.array(rho); np.array([rho, rho]); np.array([v, r[:2]]); np.array(rho.tolist())
np.asarray(r) * 1j; np.array([r, r]) @ PAULI[:, 1]; rho.view(np.matrix); x * np.matrix(Y)
H @ [x, y]; np.dot(H, [x, y]); np.tensordot([x, y, z], PAULI, 1); np.diag([x, w])
np.einsum("k,kij", [x, y, z], PAULI); np.outer([x, y], [1j, 1]); np.kron([x, y], Y)
np.full(2, w); np.vectorize(lambda t: t * 1j, otypes=[kind])(np.asarray(r))
filled(np.zeros(2, kind), 0, w); filled(np.zeros((2, 2), kind), 0, v)
scipy.linalg.block_diag(rho, H); scipy.linalg.toeplitz(v); scipy.linalg.circulant(v)
scipy.linalg.khatri_rao(rho, H); np.matrix(H) * rho; rho * np.matrix(H)
"""


@pytest.mark.parametrize("route", routes(PLAIN))
def test_a_plain_array_is_warned_of_until_its_parts_are_taken_rightly(route):
    m, r = unknowns()
    found, expected = run(route, r), run(route, np.array(POINT))
    if LOSES_PARTS:
        (warning,) = warnings_of(m, r)
        assert "plain NumPy array" in warning and "seqbound.imag" in warning
    else:
        assert warnings_of(m, r) == []
        assert_alike(found.imag, expected.imag)
    assert_alike(seqbound.real(found), expected.real)
    assert_alike(seqbound.imag(found), expected.imag)
    assert_alike(seqbound.array(found).imag, expected.imag)
    assert warnings_of(m, r) == []


def qubit():
    m = seqbound.Model(rounds=1)
    x, y, z = m.parameters("r", 3, -1, 1)
    rho = (np.eye(2) + x * X + y * Y + z * Z) / 2
    m.require_semidefinite(rho)
    return m, rho


def test_the_greatest_coherence_of_a_qubit_is_a_half():
    m, rho = qubit()
    m.maximise(rho.imag[1, 0])
    proof = seqbound.prove(m)
    assert 0.5 - 1e-6 <= proof.lower <= 0.5 <= proof.upper <= 0.5 + 1e-6


@if_parts_are_lost
def test_a_warning_names_the_line_that_made_the_plain_array():
    m, rho = qubit()
    eval(compile("\nnp.asarray(rho)", "mine.py", "eval"), SCOPE | {"rho": rho})
    m.maximise(rho.real[0, 0])
    with pytest.warns(UserWarning, match="^mine.py:2: a complex expression") as caught:
        seqbound.prove(m)
    assert [warning.filename for warning in caught] == [__file__]


@if_parts_are_lost
def test_a_plain_matrix_that_was_filled_by_hand_is_warned_of():
    m, (x, y, z) = unknowns()
    rho = np.zeros((2, 2), dtype=object)
    rho[0, 0], rho[0, 1], rho[1, 0], rho[1, 1] = 9, x - 1j * y, x + 1j * y, 9
    m.require_semidefinite(rho)
    m.maximise(z + rho.imag[1, 0])
    with pytest.warns(UserWarning, match="in a plain NumPy array"):
        m.problem()


@if_parts_are_lost
def test_a_plain_array_is_warned_of_even_if_each_entry_is_read():
    m, (x, y, _) = unknowns()
    image = np.array([x, y]) * 1j
    m.maximise(abs(image).sum() + image.imag[0])
    with pytest.warns(UserWarning, match="in a plain NumPy array"):
        m.problem()


def test_lists_and_printing_give_no_warning():
    m, r = unknowns()
    w = r[0] + 1j * r[1]
    m.require_semidefinite([[9, w], [w.conjugate(), 9]])
    rho = seqbound.array([[1, w], [-w, np.float32(0.1)]])
    assert "r_0 + 1j*(" in str(rho) and "0.1]" in repr(rho)
    assert isinstance(rho, np.ndarray) and isinstance(r, np.ndarray)
    assert_alike(seqbound.imag([[1j, w]]), [[1, -2]])
    assert_alike(pickle.loads(pickle.dumps(rho)).imag, [[0, -2], [2, 0]])
    assert warnings_of(m, r) == []


def test_comparisons_hold_on_any_array_that_was_made_from_variables():
    m = seqbound.Model(rounds=1)
    x, y = m.parameters("r", 2, 0, 9)
    m.require(x * np.array([1, 2]) <= 4, np.array([3, 5]) >= np.stack([y, y]))
    m.require(np.less_equal(seqbound.array([x + y]), 4.5))
    m.maximise(2 * x + y)
    assert seqbound.prove(m, exact=True).upper == 6.5


@pytest.mark.parametrize(
    "slip, words",
    [
        (lambda m, a: seqbound.array([[a[0], 1], [2]]), "one length"),
        (lambda m, a: seqbound.imag(["1j"]), "found '1j'"),
        (lambda m, a: m.states("s", np.ma.array([1, 2], mask=[0, 1])), "masked"),
    ],
)
def test_a_slip_with_an_array_is_named(slip, words):
    m, r = unknowns()
    with pytest.raises(InputError, match=words):
        slip(m, np.array([r[0], 1j * r[1]]))


@if_parts_are_lost
def test_a_lost_part_that_cannot_stand_in_a_model_is_explained():
    m, r = unknowns()
    plain = np.array([r[0], 1j * r[1]])
    with pytest.raises(InputError, match="take seqbound.real of that"):
        m.maximise(plain.real[1])
    with pytest.raises(InputError, match="`.imag` of a plain NumPy array"):
        m.require(plain.imag[1] <= 1)


def coefficient(expression):
    """The exact number in a product of a number and a variable."""
    text = str(seqbound.real(expression)).removeprefix("0 + ")
    factors = [factor for factor in text.split("*") if not factor.startswith("r_")]
    assert len(factors) == 1, text
    return Fraction(factors[0].strip("()"))


WIDTHS = [np.float16, np.float32, np.longdouble, np.complex64, np.clongdouble]


def tenth(width):
    """The number of this type that prints as 0.1."""
    return width(np.zeros(1, width).real.dtype.type("0.1"))


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize(
    "route",
    routes("""
t * x; x * t; np.array(t) * x; x * np.array(t); np.multiply(x, t); (t * r)[0]; (r * t)[0]
(a * x)[0]; (x * a)[0]; (a * r)[0]; (r * a)[0]; (r * [t, 0.5, 2])[0]; a[:1] @ r[:1]; r[:1].dot(a[:1])
np.dot(a[:1], r[:1]); np.kron(a, r)[0]; np.outer(r, a)[0, 0]; np.einsum("i,j", a, r)[0, 0]
np.tensordot(a, r, 0)[0, 0]; np.concatenate([a, r])[0] * x; np.where(True, a, r)[0] * x
filled(r.copy(), slice(3), a)[0] * x; updated(r.copy(), operator.imul, a)[0]
seqbound.array([a, r])[0, 0] * x
"""),
)
def test_a_float_of_any_width_is_the_decimal_that_it_prints(route, width):
    r, t = unknowns()[1], tenth(width)
    names = {"r": r, "x": r[0], "t": t, "a": np.full(3, t)}
    assert coefficient(eval(route, SCOPE | names)) == Fraction(1, 10)


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("box", [lambda t: t, np.array])
def test_every_argument_reads_such_a_float_alike(width, box):
    def file(t, row):
        m = seqbound.Model(rounds=1, discount=t)
        u = m.controls("u", 2, [-1.5, t], row)
        m.next(m.states("s", row), [t, seqbound.maximum(t)])
        m.require(u >= row, row <= u, t <= u[0], u[1] == t)
        m.maximise(seqbound.sqrt(t) + m.parameter("p", t, values=row))
        chain = seqbound.process([[[1]]], states=1, payoff=[row[:1]], discount=t)
        words = seqbound.sequence(1, sum={"01": t})
        return str(m), chain.to_toml(), words.to_toml()

    t = tenth(width)
    with np.printoptions(legacy="1.13"):
        assert file(box(t), np.full(2, t)) == file(0.1, [0.1, 0.1])


def test_mixed_lists_keep_each_number():
    m, r = unknowns()
    m.controls("u", 3, [2**60 + 1, 0.5, Decimal("0.1")])
    m.controls("v", 2, [2**60 + 1, 0.5])
    assert str(m).count(str(2**60 + 1)) == 2
    assert coefficient((r * [2**60 + 1, 0.5, 1])[0]) == 2**60 + 1


def test_a_float32_that_numpy_widened_is_warned_of():
    m, r = unknowns()
    m.require(r[0] * 2.0**-30 + r[1] / 3 <= 1e10 + r[2] * (1 / 3))
    assert warnings_of(m, r) == []
    m.require(np.full(2, 0.1, np.float32) @ [r[0], r[1]] <= 1)
    (warning,) = warnings_of(m, r)
    assert "0.10000000149011612 seems to be a float32" in warning
