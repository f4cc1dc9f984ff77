"""Takes side conditions out of the checker, one at a time, and fails unless Coq then refuses the proof that uses it."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

THEORIES = Path(__file__).resolve().parent.parent / "theories"

# The file, the condition, what stands in for it, and the proof that must then fail.
REMOVALS = [
    ("Kernel/Witness.v", "is_nonnegative (gram_rows g)", "true", "block_nonneg"),
    ("Rules/Upper.v", "scoped (is_parameter c) cut &&", "true &&", "case_ok"),
    ("Rules/Pieces.v", "pzero (piece_value p)", "true", "layers_ok"),
    ("Rules/Induction.v", "qone (discount c)", "true", "forward_ok"),
    ("Rules/Clock.v", "qlt g 1", "true", "clock_range"),
]


def failing_proof(source: str) -> str | None:
    """The name of the lemma at which Coq stops, if it does."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Weakened.v").write_text(source, encoding="utf-8")
        command = ["coqc", "-q", "-R", str(THEORIES), "Seqbound", "Weakened.v"]
        done = subprocess.run(
            command, cwd=folder, capture_output=True, encoding="utf-8", check=False
        )
    lines = re.findall(r"line (\d+), characters", done.stderr)
    if done.returncode == 0 or not lines:
        return None
    before = "\n".join(source.splitlines()[: int(lines[-1])])
    return re.findall(
        r"^(?:Lemma|Theorem|Definition|Fixpoint) (\w+)", before, re.MULTILINE
    )[-1]


def main() -> int:
    for file, condition, stand_in, expected in REMOVALS:
        source = (THEORIES / file).read_text(encoding="utf-8")
        if source.count(condition) != 1:
            sys.exit(f"{file} does not have `{condition}` exactly once")
        failed = failing_proof(source.replace(condition, stand_in))
        if failed != expected:
            sys.exit(
                f"without `{condition}`, {file} should fail at {expected}, but fails at {failed}"
            )
        print(f"without `{condition}`, {file} fails at {failed}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
