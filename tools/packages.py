"""The Debian packages that each job needs, and their installation."""

import os
import shutil
import subprocess
import sys

from tools.project import ROOT, Failure, call

INSTALLED = [line for line in (ROOT / "cmake" / "debian-packages.txt").read_text().splitlines() if line[0] != "#"]
PRODUCT = ["g++", "cmake", "ninja-build", *INSTALLED, "libcli11-dev", "libeigen3-dev"]
PACKAGING = ["dpkg-dev", "file"]
TESTS = ["libgtest-dev", "libgmock-dev", "librapidcheck-dev"]
JUDGES = ["tshark", "python3-networkx", "python3-os-ken", "openvswitch-common", "git", *PACKAGING,
          "python3-scipy", "chromium", "slurmctld", "slurmd", "slurm-client"]
LINTERS = ["clang-format", "clang-tidy", "flake8", "mypy"]

# Packages that are not needed if their program has come from somewhere else.
PROGRAMS = {"gnuplot-nox": "gnuplot", "cmake": "cmake", "ninja-build": "ninja"}


def missing(wanted: list[str]) -> list[str]:
    listing = subprocess.run(["dpkg-query", "--show", "--showformat=${Package} ${Status}\n", *wanted],
                             capture_output=True, text=True).stdout
    installed = {line.split()[0] for line in listing.splitlines() if line.endswith(" ok installed")}
    return [name for name in wanted
            if name not in installed and not (name in PROGRAMS and shutil.which(PROGRAMS[name]))]


def require(wanted: list[str], install: bool) -> None:
    if not shutil.which("dpkg-query"):
        print("wscript: this is not Debian; see to these packages yourself:", *wanted, file=sys.stderr)
        return
    names = missing(wanted)
    if not names:
        return
    print("wscript: missing packages:", *names, file=sys.stderr, flush=True)
    advice = "install them as root with: apt-get install " + " ".join(names)
    if not install:
        raise Failure(advice)
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    if as_root and not shutil.which("sudo"):
        raise Failure("there is no sudo; " + advice)
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q"]
    try:
        call(*apt, "update")
    except subprocess.CalledProcessError:
        print("wscript: the package lists were not all updated; trying with those at hand", file=sys.stderr)
    try:
        call(*apt, "install", "--yes", "--no-install-recommends", *names)
    except subprocess.CalledProcessError:
        raise Failure("the packages were not installed; " + advice) from None
