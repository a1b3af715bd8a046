"""Where things are, and how to run a command."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path
from typing import TextIO

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"


class Failure(Exception):
    """Ends wscript with a message."""


def cores() -> int:
    return len(os.sched_getaffinity(0))


def as_root() -> list[str]:
    """What to put before a command that needs root."""
    return [] if os.geteuid() == 0 else ["sudo"]


def fix_addresses() -> None:
    """Stops the system from placing the programs that follow at random, if it allows that. Newer kernels choose
    addresses at which an older thread sanitizer cannot start."""
    addr_no_randomize = 0x0040000
    ctypes.CDLL(None).personality(addr_no_randomize)


def call(*words: object, output: TextIO = sys.stderr) -> None:
    """Runs a command in the project's root. Its output goes to standard error, which leaves results apart."""
    subprocess.run([str(word) for word in words], check=True, stdout=output, cwd=ROOT)


def passes(*words: object) -> bool:
    """Runs a check in the project's root, and shows its output only if it fails."""
    result = subprocess.run([str(word) for word in words], cwd=ROOT, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True)
    if result.returncode != 0:
        print(result.stdout, file=sys.stderr, flush=True)
    return result.returncode == 0
