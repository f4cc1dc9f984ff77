"""The two commands that the wheel installs."""

import signal
import sys

from . import _native


def _run(name: str) -> int:
    # Python's own handler would hold Ctrl-C back until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command([name, *sys.argv[1:]])


def seqbound() -> int:
    return _run("seqbound")


def verify() -> int:
    return _run("verify")
