"""Checks Weft on another release of Debian or Ubuntu, which it installs in a folder under build/."""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tools.project import BUILD, ROOT, Failure, call

SYSTEMS = BUILD / "systems"
# The mounts and the processes of a namespace end with its command, however that ends.
APART = ["unshare", "--mount", "--pid", "--fork", "--kill-child"]
ENTER = 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" && exec chroot "$0" env -i -C /weft "$@"'


def suite_name(text: str) -> str:
    if not re.fullmatch("[a-z]+", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not the name of a release, such as trixie or testing")
    return text


def mirror() -> str:
    """The one from which this machine takes its own release."""
    listing = subprocess.run(["apt-get", "indextargets", "--format", "$(ORIGIN)|$(LABEL)|$(RELEASE)|$(REPO_URI)"],
                             capture_output=True, text=True).stdout
    for line in listing.splitlines():
        origin, label, release, address = line.split("|", 3)
        if origin in ("Debian", "Ubuntu") and label == origin and "-" not in release:
            return address
    raise Failure("apt knows no mirror of Debian or Ubuntu; run apt-get update, or name one with --mirror")


def bootstrap(suite: str, address: str, root: Path) -> None:
    unfinished = root.with_name(root.name + ".unfinished")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir(parents=True)
    call(*APART, "debootstrap", "--variant=minbase", "--include=python3,git", suite, unfinished, address)
    unfinished.rename(root)


def source_files() -> set[str]:
    """The files as they are now, committed or not."""
    listing = subprocess.run(["git", "-c", f"safe.directory={ROOT}", "ls-files", "-z", "--cached", "--others",
                              "--exclude-standard"], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    return {name for name in listing.split("\0") if (ROOT / name).is_file()}


def copy_source(names: set[str], source: Path, copy: Path) -> None:
    """Writes only the files whose bytes differ, so that the next build is as small as the change."""
    record = copy / ".copied"
    for name in set(record.read_text().splitlines() if record.exists() else []) - names:
        (copy / name).unlink(missing_ok=True)
    for name in names:
        target = copy / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if not target.exists() or target.read_bytes() != (source / name).read_bytes():
            shutil.copyfile(source / name, target)
        shutil.copymode(source / name, target)
    record.write_text("".join(name + "\n" for name in sorted(names)))


def inside(root: Path, *words: str) -> list[str]:
    proxies = [f"{name}={value}" for name, value in os.environ.items() if name.lower().endswith("_proxy")]
    return [*APART, "sh", "-c", ENTER, str(root), "PATH=/usr/sbin:/usr/bin:/sbin:/bin", "HOME=/root", "LANG=C.UTF-8",
            *proxies, *words]


def readme_table() -> str:
    return (ROOT / "README.md").read_text(encoding="utf-8").split("```text\n")[1].split("```")[0]


def check(suite: str, address: str, for_tests: list[str]) -> None:
    root = SYSTEMS / suite
    if not root.exists():
        bootstrap(suite, address or mirror(), root)
    for name in ("etc/hosts", "etc/resolv.conf"):
        (root / name).unlink(missing_ok=True)
        shutil.copyfile(Path("/", name), root / name)
    copy_source(source_files(), ROOT, root / "weft")
    # The sweep would resume from the runs of an earlier check, and so show nothing about this build.
    shutil.rmtree(root / "weft" / "results" / "compare", ignore_errors=True)
    printed = subprocess.run(inside(root, "./wscript", "run"), stdout=subprocess.PIPE, encoding="utf-8")
    print(printed.stdout, flush=True)
    if printed.returncode != 0 or readme_table() not in printed.stdout:
        raise Failure(f"on {suite}, ./wscript run did not print the README's table")
    if subprocess.run(inside(root, "./wscript", "test", *for_tests)).returncode != 0:
        raise Failure(f"on {suite}, ./wscript test failed")
    print(f"On {suite}, ./wscript run printed the README's table and ./wscript test passed.", file=sys.stderr)
