"""The tests run against the installed package, and take only data from the checkout."""

import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest


def pytest_configure(config):
    """A warning about a model that a test does not expect is a failure."""
    config.addinivalue_line("filterwarnings", "error::seqbound.ModelWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test has an empty folder of its own."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def checkout():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def scripts():
    return Path(sysconfig.get_path("scripts"))


@pytest.fixture
def command(scripts):
    """Runs one of the installed commands."""

    def run(name, *words):
        words = [scripts / name, *words]
        return subprocess.run(words, capture_output=True, text=True, check=False)

    return run


@pytest.fixture
def python():
    """Runs a program in a new interpreter, and gives what it prints."""

    def run(program, *words):
        words = [sys.executable, "-c", program, *words]
        done = subprocess.run(words, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
