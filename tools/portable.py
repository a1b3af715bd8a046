"""The portable archive: Weft and gnuplot, with every library and font that they use, and a launcher for each."""

import os
import platform
import re
import shutil
import subprocess
import tarfile
import tempfile
import time
from pathlib import Path

from tools import cmake, licences, packages
from tools.project import ROOT, Failure

LOADER = "ld-linux-x86-64.so.2"
FONT = "LiberationSans-Regular.ttf"
TERMINALS = [Path("/usr/share/terminfo/d/dumb"), Path("/lib/terminfo/d/dumb")]


def require_suitable_machine() -> None:
    if platform.machine() != "x86_64" or not packages.has_apt():
        raise Failure("the portable archive can be made only on Debian or Ubuntu for x86-64, whose packages give it "
                      "its libraries and their licences")


def libraries_of(program: Path) -> dict[str, Path]:
    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    listing = subprocess.run(["ldd", program], check=True, stdout=subprocess.PIPE, text=True, env=environment).stdout
    if absent := re.findall(r"(\S+) => not found", listing):
        raise Failure(f"{program} needs libraries that are not installed: " + " ".join(absent))
    return {f"lib/{name}": Path(path) for name, path in re.findall(r"(\S+) => (.+) \(0x", listing)}


def bundled_files(weft: Path) -> dict[str, Path]:
    """The origin of each file that is not Weft's own."""
    gnuplot = shutil.which("gnuplot-nox") or shutil.which("gnuplot")
    font = next(Path("/usr/share/fonts").rglob(FONT), None)
    terminal = next(filter(Path.exists, TERMINALS), None)
    if gnuplot is None or font is None or terminal is None:
        raise Failure("the archive needs the packages gnuplot-nox, fonts-liberation and ncurses-base")
    return {**libraries_of(Path(gnuplot)), **libraries_of(weft), f"lib/{LOADER}": Path("/lib64", LOADER),
            "libexec/gnuplot": Path(gnuplot), f"share/fonts/{FONT}": font, "share/terminfo/d/dumb": terminal}


def place(origin: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(origin, target)


def install_data(build: Path, top: Path) -> None:
    """The examples, the manual, the man page, the completions and the schema, as an installed Weft has them."""
    subprocess.run(["cmake", "--install", build, "--component", "data", "--prefix", "/" + top.name], check=True,
                   stdout=subprocess.DEVNULL, env={**os.environ, "DESTDIR": str(top.parent.absolute())})


def make_font_cache(top: Path) -> None:
    """Without one, gnuplot complains wherever it may not write. It records the folder's time, of which tar keeps only
    the whole seconds."""
    now = int(time.time())
    os.utime(top / "share" / "fonts", (now, now))
    (top / "share" / "cache" / "fontconfig").mkdir(parents=True)
    subprocess.run([top / "bin" / "weft-gnuplot", "--default-settings", "-e", "set terminal pdfcairo; plot x"],
                   check=True, stdout=subprocess.DEVNULL, env={"LC_ALL": "C.UTF-8"})


def for_everyone(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = "root"
    member.mode = 0o755 if member.mode & 0o100 else 0o644
    member.mtime = int(member.mtime)
    return member


def make(build: Path, into: Path) -> Path:
    """Packs the targets `weft` and `launcher` of a build folder, and returns the archive's path."""
    known = cmake.cache(build)
    name = f"weft-{known['CMAKE_PROJECT_VERSION']}-linux-x86_64"
    bundled = bundled_files(build / "weft")
    launcher = build / "packaging" / "launcher"
    own = {"bin/weft": launcher, "bin/weft-gnuplot": launcher, "libexec/weft": build / "weft",
           "share/fonts.conf": ROOT / "packaging" / "fonts.conf"}
    with tempfile.TemporaryDirectory(dir=into) as stage:
        top = Path(stage, name)
        for target, origin in {**own, **bundled}.items():
            place(origin, top / target)
        install_data(build, top)
        licences.write(top / "licences", bundled, known["CMAKE_PROJECT_VERSION"], known["WEFT_NS3_VERSION"])
        make_font_cache(top)
        draft = Path(stage, name + ".tar.gz")
        with tarfile.open(draft, "w:gz", compresslevel=6) as archive:
            archive.add(top, name, filter=for_everyone)
        return draft.replace(into / draft.name)
