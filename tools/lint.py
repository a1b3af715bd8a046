"""The linters."""

import sys
from pathlib import Path

from tools import layers, tidy
from tools.project import BUILD, ROOT, Failure, passes

FOLDERS = ["src", "test", "bench", "scratch", "examples", "packaging"]


def files(folders: list[str], *suffixes: str) -> list[Path]:
    """Without those that an earlier release made, which must stay as they are."""
    return sorted(path for folder in folders for path in (ROOT / folder).rglob("*")
                  if path.suffix in suffixes and not path.is_relative_to(ROOT / "test" / "released"))


def includes() -> bool:
    faults = layers.check(ROOT / "src")
    print(*faults, sep="\n", end="\n" if faults else "", file=sys.stderr)
    return not faults


def run(fix: bool) -> None:
    python = [ROOT / "wscript", *files(["tools"], ".py")]
    mode = ["-i"] if fix else ["--dry-run", "--Werror"]
    results = {
        "clang-format": passes("clang-format", *mode, *files(FOLDERS, ".cc", ".h")),
        "includes": includes(),
        "flake8": passes("flake8", *python, *files(FOLDERS, ".py")),
        "mypy": passes("mypy", "--strict", "--scripts-are-modules", "--cache-dir", BUILD / "mypy", *python),
        "clang-tidy": tidy.check(files(FOLDERS, ".cc")),
    }
    failed = [name for name, passed in results.items() if not passed]
    if failed:
        raise Failure("lint failed: " + ", ".join(failed))
    print("lint passed:", ", ".join(results))
