"""The linters. clang-tidy is slow, so it passes over a file that it has already found clean."""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools import layers
from tools.project import BUILD, ROOT, Failure, cores

FOLDERS = ["src", "test", "bench", "scratch"]
CLEAN = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "weft" / "clang-tidy"


def files(folders: list[str], *suffixes: str) -> list[Path]:
    return sorted(path for folder in folders for path in (ROOT / folder).rglob("*") if path.suffix in suffixes)


def passes(*words: object) -> bool:
    result = subprocess.run([str(word) for word in words], cwd=ROOT, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True)
    if result.returncode != 0:
        print(result.stdout, file=sys.stderr, flush=True)
    return result.returncode == 0


def fingerprint(source: Path, command: str, version: str) -> str:
    """Covers the flags, the settings, and every file that is read; not where the project lies."""
    words = shlex.split(command)
    output = words.index("-o")
    listing = subprocess.run([*words[:output], *words[output + 2:], "-M"], capture_output=True, text=True).stdout
    read = [Path(word) for word in shlex.split(listing.replace("\\\n", " "))[1:]]
    settings = [folder / ".clang-tidy" for folder in source.parents if folder.is_relative_to(ROOT)]
    digest = hashlib.sha256((version + command.replace(str(ROOT), "")).encode())
    for path in [source, *read, *filter(Path.exists, settings)]:
        digest.update(path.read_bytes() if path.is_relative_to(ROOT) else f"{path} {path.stat().st_mtime}".encode())
    return digest.hexdigest()


def tidy() -> bool:
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    commands = {Path(entry["file"]): entry["command"] for entry in entries}
    version = subprocess.run(["clang-tidy", "--version"], capture_output=True, text=True).stdout
    CLEAN.mkdir(parents=True, exist_ok=True)

    def one(source: Path) -> bool:
        if source not in commands:
            print(f"{source}: no target builds this file", file=sys.stderr)
            return False
        mark = CLEAN / fingerprint(source, commands[source], version)
        if not mark.exists() and passes("clang-tidy", "--quiet", "-p", BUILD, source):
            mark.touch()
        return mark.exists()

    with ThreadPoolExecutor(cores()) as pool:
        return all(list(pool.map(one, files(FOLDERS, ".cc"))))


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
        "clang-tidy": tidy(),
    }
    failed = [name for name, passed in results.items() if not passed]
    if failed:
        raise Failure("lint failed: " + ", ".join(failed))
    print("lint passed:", ", ".join(results))
