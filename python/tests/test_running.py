"""A search beside the rest of a program: Ctrl-C, threads, progress and other libraries."""

import os
import platform
import pty
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import seqbound

# No machine closes this while a test waits.
ENDLESS = {"states": 4, "length": 11}


@pytest.fixture(autouse=True)
def hearing_ctrl_c():
    """A shell's background job begins by ignoring it, and so would its children."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def pressing_ctrl_c(when):
    """A function for `progress` that sends one SIGINT, at the first such line."""
    sent = []

    def watch(line):
        if not sent and when(line):
            sent.append(line)
            signal.raise_signal(signal.SIGINT)

    return watch


def test_ctrl_c_leaves_the_best_certificate_on_the_exception():
    # Progress arrives in Python while the search runs, so the GIL is not held.
    watch = pressing_ctrl_c(lambda line: "iteration" in line)
    with pytest.raises(KeyboardInterrupt) as caught:
        seqbound.prove(seqbound.tick(**ENDLESS), progress=watch)
    proof = caught.value.proof
    assert any("SIGINT stopped the search" in note for note in proof.notes)
    proof.save("best.cbor")
    assert seqbound.verify("best.cbor").upper == proof.upper > proof.lower > 0
    assert seqbound.prove(seqbound.tick(1, 2)).upper == 0.25


def test_ctrl_c_certifies_the_best_policy_and_keeps_the_checkpoint():
    m = seqbound.Model(rounds=1)
    m.maximise((m.policy("guess", 0, 1) - m.parameter("truth", 0, 1)) ** 2)
    curves = []
    for _ in range(2):
        watch = pressing_ctrl_c(lambda line: "best estimate" in line)
        with pytest.raises(seqbound.Interrupted) as caught:
            seqbound.optimize(m, steps=10**6, checkpoint="run.json", progress=watch)
        best = caught.value.proof
        guess = best.policy["guess"]
        assert best.upper == pytest.approx(max(guess, 1 - guess) ** 2, abs=2e-6)
        curves.append(best.curve)
    assert set(curves[0]) < set(curves[1]) and Path("run.json").exists()


def test_the_command_stops_at_ctrl_c_with_a_certificate(scripts):
    words = [f"--{flag}={value}" for flag, value in ENDLESS.items()]
    words = [scripts / "seqbound", "prove", "tick", *words, "-o", "best.cbor"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as running:
        next(line for line in running.stderr if "iteration" in line)
        running.send_signal(signal.SIGINT)
        told = running.stderr.read()
    assert running.returncode == 0 and "Traceback" not in told
    assert seqbound.verify("best.cbor").is_about(seqbound.tick(**ENDLESS))


def test_the_command_goes_on_ignoring_ctrl_c(scripts):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    words = [f"--{flag}={value}" for flag, value in ENDLESS.items()]
    words = [scripts / "seqbound", "prove", "tick", *words]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as running:
        next(line for line in running.stderr if "iteration" in line)
        running.send_signal(signal.SIGINT)
        time.sleep(0.3)
        running.send_signal(signal.SIGTERM)
        told = running.stderr.read()
    assert running.returncode == 0 and "SIGTERM stopped the search" in told


def test_a_search_leaves_the_process_as_it_was(python):
    assert resource.getrlimit(resource.RLIMIT_NOFILE)[1] > 200
    program = """import resource, signal
resource.setrlimit(resource.RLIMIT_NOFILE, (200, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
signal.signal(signal.SIGINT, signal.SIG_IGN)
import seqbound
ctrl_c = lambda line: signal.raise_signal(signal.SIGINT)
print(seqbound.prove(seqbound.tick(2, 6), progress=ctrl_c).lower)
ctrl_c("")
print(resource.getrlimit(resource.RLIMIT_NOFILE)[0], signal.getsignal(signal.SIGINT).name)"""
    assert python(program) == "4/27\n200 SIG_IGN\n"


@pytest.mark.parametrize("path", ["/dev/full", "nowhere/proof.cbor"])
@pytest.mark.skipif(sys.platform != "linux", reason="it has a device that is full")
def test_a_proof_that_cannot_be_saved_goes_elsewhere(path):
    proof = seqbound.prove(seqbound.tick(1, 3))
    with pytest.raises(seqbound.InputError, match=f"cannot write {path}") as caught:
        proof.save(path)
    (file,) = Path().iterdir()
    assert f"It is saved as {file} instead" in str(caught.value)
    assert file.read_bytes() == bytes(proof)


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="its malloc is replaced")
def test_a_failed_allocation_ends_only_its_own_search(python, monkeypatch):
    # The wheel is tested without Rust, so this is C.
    Path("scarce.c").write_text("""#include <stddef.h>
void *__libc_memalign(size_t, size_t);
size_t largest = -1;
int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = size > largest ? NULL : __libc_memalign(alignment, size);
    return *block ? 0 : 12;
}""")
    subprocess.run(
        ["cc", "-shared", "-fPIC", "scarce.c", "-o", "scarce.so"], check=True
    )
    monkeypatch.setenv("LD_PRELOAD", "./scarce.so")
    program = """import ctypes, seqbound
largest = ctypes.c_size_t.in_dll(ctypes.CDLL("./scarce.so"), "largest")
largest.value = 10**6
best = seqbound.optimize("magic", states=2, rounds=4, delta=0.5, starts=1, screening=9, degree=8)
print("a shortage of memory ended the search for a policy" in best.notes, best.upper > 0)
largest.value = -1
print(seqbound.prove(seqbound.tick(2, 3), exact=True).upper)"""
    assert python(program) == "True True\n8/27\n"


def test_a_wide_interval_comes_with_its_reason():
    with pytest.warns(seqbound.Note, match="wider than --gap 1e-7"):
        proof = seqbound.prove(seqbound.tick(2, 7), degree=1, max_cases=1, gap=1e-7)
    assert proof.upper - proof.lower > 1e-7


def test_a_terminal_gets_a_bar_that_is_cleared():
    program = f"""import seqbound
try: seqbound.prove(seqbound.tick(**{ENDLESS}))
except seqbound.Interrupted: print(end="done", file=__import__("sys").stderr)"""
    ours, theirs = pty.openpty()
    with subprocess.Popen([sys.executable, "-c", program], stderr=theirs) as running:
        os.close(theirs)
        shown = b""
        while b"===" not in shown:
            shown += os.read(ours, 1000)
        running.send_signal(signal.SIGINT)
        while not shown.endswith(b"done"):
            shown += os.read(ours, 1000)
    os.close(ours)
    *_, bar, _, blank, _ = shown.split(b"\r")
    assert blank == b" " * len(bar) and b"\n" not in shown


def test_proofs_come_back_from_forked_processes(python):
    program = """import multiprocessing, seqbound
seqbound.optimize("magic", states=2, rounds=2, delta=0.5, screening=9, steps=1)
with multiprocessing.get_context("fork").Pool(2) as pool:
    proofs = pool.map(seqbound.prove, [seqbound.tick(1, n) for n in (2, 3)])
print(*(proof.upper for proof in proofs))"""
    assert python(program) == "1/4 4/27\n"


def test_a_child_that_is_forked_during_a_search_proves_too(python):
    program = f"""import multiprocessing, threading, seqbound
solving = threading.Event()
def watch(line):
    if "iteration" in line: solving.set()
def search(): seqbound.prove(seqbound.tick(**{ENDLESS}), progress=watch)
threading.Thread(target=search, daemon=True).start()
solving.wait()
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply(seqbound.prove, [seqbound.tick(2, 3)], dict(exact=True)).upper)"""
    assert python(program) == "8/27\n"


ROUTINES = [
    "dgemm_",
    "dsyrk_",
    "dsyr2k_",
    "dpotrf_",
    "dpotrs_",
    "dsyevr_",
    "dgesvd_",
    "dgesdd_",
]

# Libraries are loaded globally, so that each could lend its symbols to the later ones.
WITH_BLAS = """import ctypes, os, sys
sys.setdlopenflags(os.RTLD_GLOBAL | os.RTLD_NOW)
for name in sys.argv[1:]:
    ctypes.CDLL(name, os.RTLD_GLOBAL) if name.endswith(".so") else __import__(name)
import seqbound
print(seqbound.prove(seqbound.tick(2, 3), solver="clarabel", exact=True).upper)
if "numpy" in sys.modules:
    import numpy, scipy.linalg
    a = numpy.arange(20.0).reshape(4, 5) ** 2 % 7
    # The full SVD and a part of a spectrum are what seqbound's own routines refuse.
    for u, s, v in numpy.linalg.svd(a), scipy.linalg.svd(a, lapack_driver="gesvd"):
        assert v.shape == (5, 5) and numpy.allclose(u * s @ v[:4], a)
    top = scipy.linalg.eigh(a @ a.T, subset_by_index=[3, 3], driver="evr")[0]
    assert numpy.allclose(top, s[0] ** 2)
"""


@pytest.mark.parametrize(
    "order",
    [("seqbound", "numpy", "scipy.linalg"), ("numpy", "scipy.linalg", "seqbound")],
)
def test_numpy_and_scipy_keep_their_blas(order, python):
    assert python(WITH_BLAS, *order) == "8/27\n"


@pytest.mark.skipif(sys.platform != "linux", reason="only ELF has one flat namespace")
def test_no_routine_is_lent_or_borrowed(python):
    # NumPy's wheels rename their BLAS, so a decoy stands in for a system's, which does not.
    decoy = "".join(f"void {name}(void) {{ __builtin_trap(); }}" for name in ROUTINES)
    Path("decoy.c").write_text(decoy)
    subprocess.run(["cc", "-shared", "-fPIC", "decoy.c", "-o", "decoy.so"], check=True)
    assert python(WITH_BLAS, "./decoy.so", "seqbound") == "8/27\n"
    exported = f"""import ctypes, seqbound
module = ctypes.CDLL(seqbound._native.__file__)
print([name for name in {ROUTINES} + ["PyInit__native"] if hasattr(module, name)])"""
    assert python(exported) == "['PyInit__native']\n"
