"""A build folder, and how CMake is driven in it."""

import shutil
import sys
from pathlib import Path

from tools.project import BUILD, ROOT, call, cores


def cache(folder: Path = BUILD) -> dict[str, str]:
    """What the folder remembers."""
    path = folder / "CMakeCache.txt"
    lines = path.read_text().splitlines() if path.exists() else []
    return {line.partition(":")[0]: line.partition("=")[2] for line in lines if line[:1].isalpha()}


def configure(options: dict[str, str], folder: Path = BUILD, always: bool = False) -> None:
    """Runs CMake if the folder is new, or if it has another value for one of the options."""
    known = cache(folder)
    generated = (folder / "build.ninja").exists() or (folder / "Makefile").exists()
    if generated and not always and options.items() <= known.items():
        return
    generator = ["-G", "Ninja"] if shutil.which("ninja") and not known else []
    call("cmake", "-S", ROOT, "-B", folder, "--log-level=WARNING", *generator,
         *(f"-D{name}={value}" for name, value in options.items()))
    known = cache(folder)
    print(f"wscript: using ns-{known['WEFT_NS3_VERSION']}, with headers in {known['WEFT_NS3_HEADERS']} and libraries "
          f"in {Path(known['WEFT_NS3_CORE']).parent}", file=sys.stderr)


def build(target: str, folder: Path = BUILD) -> None:
    configure({}, folder)
    call("cmake", "--build", folder, "--parallel", cores(), "--target", target)
