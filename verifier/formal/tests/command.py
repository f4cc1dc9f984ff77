"""Tests of the command verify-formal, whose path is the argument: its output, and how it refuses bad input."""

import hashlib
import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from compare import decode, encode

CERTS = Path(__file__).resolve().parents[3] / "certs"
SMALL = (CERTS / "tick_d2_L3.cbor").read_bytes()
PROGRAM = sys.argv.pop(1)


def run(*arguments: str | Path, given: bytes = b"") -> tuple[int, str, str]:
    done = subprocess.run(
        [PROGRAM, *arguments], input=given, capture_output=True, check=False
    )
    return done.returncode, done.stdout.decode("ascii"), done.stderr.decode("ascii")


def changed(**parts: Any) -> bytes:
    envelope = decode(SMALL)[0]
    body = encode(decode(envelope["body"])[0] | parts)
    return encode(envelope | {"body": body, "sha256": hashlib.sha256(body).digest()})


class Command(unittest.TestCase):
    def refuses(self, file: bytes, code: int, reason: str, *options: str) -> None:
        found, out, error = run(*options, "-", given=file)
        self.assertEqual((found, out), (code, ""))
        self.assertIn(reason, error)

    def test_prints_the_statement_and_the_bounds(self) -> None:
        code, out, _ = run(CERTS / "tick_d2_L3.cbor")
        self.assertEqual(code, 0)
        for line in [
            "statement = (OneTick false 2 (Some 3))",
            "lower = 8/27",
            "upper = 8/27",
        ]:
            self.assertIn(f"  {line}\n", out)

    def test_a_false_claim_is_wrong_on_its_own_side(self) -> None:
        self.refuses(
            changed(claim={"interval": {"lower": "8/27", "upper": "7/27"}}),
            1,
            "the proof does not show",
        )
        self.refuses(
            changed(claim={"interval": {"lower": "1/3", "upper": "1/3"}}),
            1,
            "the strategy does not show",
        )
        self.refuses(
            changed(claim={"interval": {"lower": "1/3", "upper": "1/3"}}),
            1,
            "the strategy",
            "--coq",
        )

    def test_damage_is_named(self) -> None:
        self.refuses(b"", 2, "truncated")
        self.refuses(SMALL[:-1], 2, "truncated")
        self.refuses(SMALL + b"\n", 2, "trailing bytes")
        self.refuses(
            encode(decode(SMALL)[0] | {"sha256": bytes(32)}),
            2,
            "the hash does not match",
        )
        self.refuses(b"\x9b" + b"\xff" * 8, 2, "truncated")
        self.refuses(b"\x18\x01", 2, "not the canonical one")
        self.refuses(b"\x62\xc0\x80", 2, "not UTF-8")

    def test_what_is_not_covered_is_refused(self) -> None:
        self.refuses(
            encode(decode(SMALL)[0] | {"version": 4}), 2, "covers versions 1 to 3"
        )
        self.refuses(changed(statement={"riddle": {}}), 2, "a statement of version 1")

    def test_limits_are_named(self) -> None:
        self.refuses(b"\x81" * 1000, 2, "past the nesting limit")
        self.refuses(
            changed(statement={"tick": {"states": 2**31, "length": 3}}),
            2,
            "past the variables limit",
        )
        self.refuses(
            changed(statement={"tick": {"states": 2, "length": 2**60}}),
            2,
            "past the rounds limit",
        )
        large = (CERTS / "tick_d4_L8.cbor").read_bytes()
        self.refuses(large, 2, "--max-megabytes raises it", "--max-megabytes", "1")

    def test_each_file_gets_a_line_and_the_highest_code_counts(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            odd = Path(folder, 'é "\x1b😀.cbor')
            odd.write_bytes(SMALL)
            code, out, _ = run("--json", odd, Path(folder, "missing"), folder)
        lines = [json.loads(line) for line in out.splitlines()]
        self.assertEqual((code, lines[0]["file"]), (2, str(odd)))
        self.assertEqual([line["valid"] for line in lines], [True, False, False])
        self.assertIn("cannot read the file", lines[1]["reason"])

    def test_wrong_usage(self) -> None:
        for arguments in [
            [],
            ["--coq", "a", "b"],
            ["--max-seconds", "0", "a"],
            ["--at", "3", "a"],
        ]:
            self.assertEqual(run(*arguments)[:2], (2, ""))


if __name__ == "__main__":
    unittest.main()
