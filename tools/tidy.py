"""clang-tidy, which is slow, and spends most of its time on headers.

So it skips a file that it has already found clean, and reads several files at a time, end to end, where the build
compiles them as one. A batch that fails is halved, and only what it says of a single file is shown and counts.
"""

import hashlib
import json
import math
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools.project import BUILD, ROOT, cores, passes

CLEAN = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "weft" / "clang-tidy"
LARGEST_BATCH = 24
UNITY_MEMBER = re.compile(r'^#include "(.+\.cc)"', re.M)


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


def units() -> list[tuple[list[Path], tuple[str, ...]]]:
    """The sources and the flags of each call of the compiler."""
    found = []
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        members = UNITY_MEMBER.findall(file.read_text()) if file.parent.name == "Unity" else [file]
        found.append(([Path(member) for member in members], flags_of(entry["command"])))
    return found


def batches(sources: list[Path]) -> list[list[Path]]:
    count = math.ceil(len(sources) / LARGEST_BATCH)
    return [sources[i * len(sources) // count:(i + 1) * len(sources) // count] for i in range(count)]


def clean_among(batch: list[Path], flags: tuple[str, ...]) -> list[Path]:
    words = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    if len(batch) == 1:
        return batch if passes(*words, batch[0], "--", *flags) else []
    with tempfile.NamedTemporaryFile("w", suffix=".cc") as joined:
        joined.write("".join(source.read_text() for source in batch))
        joined.flush()
        if subprocess.run([*words, joined.name, "--", *flags], capture_output=True).returncode == 0:
            return batch
    return clean_among(batch[:len(batch) // 2], flags) + clean_among(batch[len(batch) // 2:], flags)


def check(sources: list[Path]) -> bool:
    compiled = units()
    flags = {source: its_flags for members, its_flags in compiled for source in members}
    strays = [source for source in sources if source not in flags]
    for source in strays:
        print(f"{source}: no target builds this file", file=sys.stderr)
    if strays:
        return False
    version = subprocess.run(["clang-tidy", "--version"], capture_output=True, text=True).stdout
    CLEAN.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(cores()) as pool:
        marks = dict(zip(sources, pool.map(lambda each: CLEAN / fingerprint(each, flags[each], version), sources)))
        unknown = {source for source in sources if not marks[source].exists()}
        work = [batch for members, _ in compiled for batch in batches([each for each in members if each in unknown])]
        work.sort(key=len, reverse=True)
        for clean in pool.map(lambda batch: clean_among(batch, flags[batch[0]]), work):
            for source in clean:
                marks[source].touch()
    return all(mark.exists() for mark in marks.values())
