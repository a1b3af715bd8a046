"""The packages of Debian and Ubuntu that each job needs, and their installation."""

import os
import shutil
import subprocess
import sys

from tools.project import ROOT, Failure, as_root, call

NS3 = ["libns3-dev", "libgsl-dev", "libsqlite3-dev", "libxml2-dev"]
INSTALLED = [line for line in (ROOT / "cmake" / "debian-packages.txt").read_text().splitlines() if line[0] != "#"]
PRODUCT = ["g++", "cmake", "ninja-build", *INSTALLED, "libcli11-dev", "libeigen3-dev"]
PACKAGING = ["dpkg-dev", "file"]
SYSTEMS = ["debootstrap", "git"]
REPLAY = ["iproute2", "ethtool"]
TESTS = ["libgtest-dev", "libgmock-dev", "librapidcheck-dev"]
JUDGES = ["tshark", "python3-networkx", "python3-os-ken", "openvswitch-common", "git", *PACKAGING,
          "python3-scipy", "chromium", "poppler-utils", "slurmctld", "slurmd", "slurm-client",
          "python3-jsonschema", "groff-base", "zsh", "fish"]
LINTERS = ["clang-format", "clang-tidy", "flake8", "mypy"]

# Packages that are not needed if their program has come from somewhere else.
PROGRAMS = {"gnuplot-nox": "gnuplot", "cmake": "cmake", "ninja-build": "ninja"}

# On other systems, the programs that stand for a package. Any one of them will do.
ELSEWHERE = {"g++": ["c++", "g++", "clang++"], "cmake": ["cmake"], "ninja-build": ["ninja", "make"],
             "iproute2": ["tc"], "ethtool": ["ethtool"],
             **{name: [name] for name in SYSTEMS + LINTERS}}


def say(*words: str) -> None:
    print("wscript:", *words, file=sys.stderr, flush=True)


def missing(wanted: list[str]) -> list[str]:
    listing = subprocess.run(["dpkg-query", "--show", "--showformat=${Package} ${Status}\n", *wanted],
                             capture_output=True, text=True).stdout
    installed = {line.split()[0] for line in listing.splitlines() if line.endswith(" ok installed")}
    return [name for name in dict.fromkeys(wanted)
            if name not in installed and not (name in PROGRAMS and shutil.which(PROGRAMS[name]))]


def offered(names: list[str]) -> list[str]:
    """Those that this release has. Until apt has fetched its lists, it may have any."""
    listing = subprocess.run(["apt-cache", "madison", "apt", *names], capture_output=True, text=True).stdout
    listed = {line.split("|")[0].strip() for line in listing.splitlines() if line.endswith(" Packages")}
    return [name for name in names if name in listed or "apt" not in listed]


def apt_get(*words: str) -> bool:
    try:
        call(*as_root(), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q", *words)
    except subprocess.CalledProcessError:
        return False
    return True


def require_packages(wanted: list[str], install: bool) -> None:
    """What this release lacks is skipped. If it is a library, CMake looks for it elsewhere or names it."""
    names = missing(wanted)
    if not names:
        return
    if offered(names) and install and (os.geteuid() == 0 or shutil.which("sudo")) and not apt_get("update"):
        say("the package lists were not all updated; trying with those at hand")
    available = offered(names)
    if available != names:
        say("skipping packages that this release does not have:", *(name for name in names if name not in available))
    if not available:
        return
    say("missing packages:", *available)
    advice = "install them as root with: apt-get install " + " ".join(available)
    if not install:
        raise Failure(advice)
    if os.geteuid() != 0 and not shutil.which("sudo"):
        raise Failure("there is no sudo; " + advice)
    if not apt_get("install", "--yes", "--no-install-recommends", *available):
        raise Failure("the packages were not installed; " + advice)


def require_programs(wanted: list[str]) -> None:
    """Leaves the libraries to CMake, which knows where to look for them."""
    choices = [ELSEWHERE[name] for name in wanted if name in ELSEWHERE and not (name == "g++" and "CXX" in os.environ)]
    absent = [" or ".join(programs) for programs in choices if not any(map(shutil.which, programs))]
    if "gnuplot-nox" in wanted and not shutil.which("gnuplot"):
        say("gnuplot is not on the PATH, so no plots will be drawn")
    if absent:
        raise Failure("packages are installed only on Debian and Ubuntu. Put these programs on the PATH:\n  "
                      + "\n  ".join(absent))


def has_apt() -> bool:
    return all(map(shutil.which, ["dpkg-query", "apt-get", "apt-cache"]))


def require(wanted: list[str], install: bool) -> None:
    if has_apt():
        require_packages(wanted, install)
    else:
        require_programs(wanted)
