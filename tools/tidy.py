"""clang-tidy, which is slow, and spends most of its time on headers.

So it passes over a file that it has already found clean, and reads the others several at a time, end to end. A batch
that fails is halved, and only what it says of a single file is shown and counts against it.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools.project import BUILD, ROOT, cores, passes

CLEAN = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "weft" / "clang-tidy"
LARGEST_BATCH = 12
# The name that an unindented line defines, unless it is a member's.
DEFINITION = re.compile(r"^(?!namespace|TEST|INSTANTIATE)[a-zA-Z][^(={\n]*?[ &*](\w+)(?: final)?(?: ?[(={]| :|;)", re.M)


def flags_of(command: str) -> tuple[str, ...]:
    """Without GCC's precompiled header, which clang cannot read and which could hide a missing include."""
    words = iter(shlex.split(command)[1:])
    flags = []
    for word in words:
        if word in ("-o", "-c", "-include"):
            next(words)
        elif not word.startswith("-W"):
            flags.append(word)
    return tuple(flags)


def fingerprint(source: Path, flags: tuple[str, ...], version: str) -> str:
    """Covers the flags, the settings, and every file that is read; not where the project lies."""
    listing = subprocess.run(["g++", *flags, "-M", source], capture_output=True, text=True).stdout
    read = [Path(word) for word in shlex.split(listing.replace("\\\n", " "))[1:]]
    digest = hashlib.sha256((version + " ".join(flags).replace(str(ROOT), "")).encode())
    for path in [source, *read, ROOT / ".clang-tidy"]:
        digest.update(path.read_bytes() if path.is_relative_to(ROOT) else f"{path} {path.stat().st_mtime}".encode())
    return digest.hexdigest()


def batches(sources: list[Path]) -> list[list[Path]]:
    """Keeps apart the files whose names would clash. A wrong guess costs only time."""
    made: list[tuple[list[Path], set[str]]] = []
    for source in sources:
        text = source.read_text()
        names = set(DEFINITION.findall(text))
        if "using namespace" in text:
            made.append(([source], {"*"}))
            continue
        room = next((batch for batch in made if len(batch[0]) < LARGEST_BATCH and not batch[1] & (names | {"*"})), None)
        if room is None:
            made.append(([], set()))
            room = made[-1]
        room[0].append(source)
        room[1].update(names)
    return [batch for batch, _ in made]


def clean_among(batch: list[Path], flags: tuple[str, ...]) -> list[Path]:
    words = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    if len(batch) == 1:
        return batch if passes(*words, batch[0], "--", *flags) else []
    with tempfile.NamedTemporaryFile("w", suffix=".cc") as joined:
        joined.write("".join(source.read_text() for source in batch))
        joined.flush()
        if subprocess.run([*words, joined.name, "--", *flags, f"-iquote{batch[0].parent}"],
                          capture_output=True).returncode == 0:
            return batch
    return clean_among(batch[:len(batch) // 2], flags) + clean_among(batch[len(batch) // 2:], flags)


def check(sources: list[Path]) -> bool:
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    flags = {Path(entry["file"]): flags_of(entry["command"]) for entry in entries}
    strays = [source for source in sources if source not in flags]
    for source in strays:
        print(f"{source}: no target builds this file", file=sys.stderr)
    if strays:
        return False
    version = subprocess.run(["clang-tidy", "--version"], capture_output=True, text=True).stdout
    CLEAN.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(cores()) as pool:
        marks = dict(zip(sources, pool.map(lambda each: CLEAN / fingerprint(each, flags[each], version), sources)))
        alike = defaultdict(list)
        for source in sources:
            if not marks[source].exists():
                alike[source.parent, flags[source]].append(source)
        work = [batch for group in alike.values() for batch in batches(group)]
        for clean in pool.map(lambda batch: clean_among(batch, flags[batch[0]]), work):
            for source in clean:
                marks[source].touch()
    return all(mark.exists() for mark in marks.values())
