"""Reads the JSON of a cargo build, and prints the flags with which rustc links a released test to it."""

import json
import sys

# The versions that the releases' tests had. A public type that moves to another major
# version then fails them, as it would fail a user's program.
DEPENDENCIES = {
    "clap": "4.",
    "csv": "1.",
    "faer": "0.24.",
    "num_bigint": "0.4.",
    "num_complex": "0.4.",
    "num_rational": "0.4.",
    "num_traits": "0.2.",
    "proptest": "1.",
    "pyo3": "0.30.",
    "rand": "0.9.",
    "rand_chacha": "0.9.",
    "rayon": "1.",
    "seqbound": "",
    "seqbound_verifier": "",
    "serde": "1.",
    "serde_cbor": "0.11.",
    "serde_json": "1.",
    "sha2": "0.11.",
    "tempfile": "3.",
}


def main() -> None:
    for line in sys.stdin:
        message = json.loads(line)
        # What is not optimised was built for a build script.
        if message.get("profile", {}).get("opt_level", "0") == "0":
            continue
        name = message["target"]["name"]
        version = message["package_id"].replace("#", "@").rpartition("@")[2]
        if name in DEPENDENCIES and version.startswith(DEPENDENCIES[name]):
            for file in message["filenames"]:
                if file.endswith(".rlib"):
                    print(f"--extern={name}={file}")


if __name__ == "__main__":
    main()
