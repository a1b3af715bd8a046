#!/usr/bin/env python3
"""Weft's front door: installs what is missing, drives CMake, and runs what was built."""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

sys.dont_write_bytecode = True

from tools import agreement, bench, lint, packages, reproduce  # noqa: E402
from tools.project import BUILD, ROOT, Failure, call, cores  # noqa: E402

FIRST_EXAMPLE = ROOT / "examples" / "compare.toml"


def configure(*options: str) -> None:
    """Runs CMake if the build folder is new, or lacks one of the NAME=VALUE options."""
    cache = BUILD / "CMakeCache.txt"
    lines = cache.read_text().splitlines() if cache.exists() else []
    known = {line.partition(":")[0] + "=" + line.partition("=")[2] for line in lines}
    generated = (BUILD / "build.ninja").exists() or (BUILD / "Makefile").exists()
    if not generated or not known.issuperset(options):
        generator = [] if lines else ["-G", "Ninja"]
        call("cmake", "-S", ROOT, "-B", BUILD, "--log-level=WARNING", *generator, *(f"-D{o}" for o in options))


def build(target: str) -> None:
    configure()
    call("cmake", "--build", BUILD, "--parallel", cores(), "--target", target)


def do_configure(arguments: argparse.Namespace) -> None:
    extra = packages.TESTS + packages.JUDGES + packages.LINTERS if arguments.judges else []
    packages.require(packages.PRODUCT + extra, arguments.install)
    configure(*(["WEFT_WERROR=ON"] if arguments.werror else []))


def do_build(arguments: argparse.Namespace) -> None:
    packages.require(packages.PRODUCT, arguments.install)
    build("programs")


def names_scenario(words: list[str]) -> bool:
    takes_value = {"--out", "--seed", "--set", "--scheduler", "--jobs", "--on", "--shard"}
    return any(not word.startswith("-") and before not in takes_value for before, word in zip([""] + words, words))


def become_weft(command: str, arguments: argparse.Namespace) -> None:
    packages.require(packages.PRODUCT, arguments.install)
    build("weft")
    example = [] if names_scenario(arguments.rest) else [os.path.relpath(FIRST_EXAMPLE)]
    os.execv(BUILD / "weft", ["weft", command, *example, *arguments.rest])


def do_run(arguments: argparse.Namespace) -> None:
    become_weft("run" if arguments.rest else "sweep", arguments)


def do_sweep(arguments: argparse.Namespace) -> None:
    become_weft("sweep", arguments)


def do_test(arguments: argparse.Namespace) -> None:
    packages.require(packages.PRODUCT + packages.TESTS, arguments.install)
    configure("WEFT_TESTS=ON")
    build("all")
    if arguments.no_skip:
        os.environ["WEFT_NO_SKIP"] = "1"
    if arguments.full:
        os.environ["WEFT_FULL"] = "1"
    call("ctest", "--test-dir", BUILD, "--parallel", cores(), "--output-on-failure", "--no-tests=error",
         "--progress", *arguments.rest, output=sys.stdout)


def do_lint(arguments: argparse.Namespace) -> None:
    packages.require(packages.PRODUCT + packages.TESTS + packages.LINTERS, arguments.install)
    configure("WEFT_TESTS=ON")
    lint.run(arguments.fix)


def do_install(arguments: argparse.Namespace) -> None:
    packages.require(packages.PRODUCT, arguments.install)
    build("weft")
    prefix = Path(arguments.prefix).absolute()
    nearest = next(folder for folder in (prefix, *prefix.parents) if folder.exists())
    writable = "DESTDIR" in os.environ or os.access(nearest, os.W_OK)
    call(*([] if writable else ["sudo"]), "cmake", "--install", BUILD, "--prefix", prefix)


def do_dist(arguments: argparse.Namespace) -> None:
    packages.require(packages.PRODUCT + packages.PACKAGING, arguments.install)
    build("weft")
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", BUILD)
    print(max(BUILD.glob("weft_*.deb"), key=os.path.getmtime))


def do_bench(arguments: argparse.Namespace) -> None:
    packages.require(packages.PRODUCT, arguments.install)
    build("weft")
    build("stock-ns3")
    bench.run(arguments.part or ["stock", "scaling", "sweep"], arguments.repeats)


def do_validate(arguments: argparse.Namespace) -> None:
    packages.require(packages.PRODUCT, arguments.install)
    build("weft")
    agreement.run(arguments.seeds, arguments.case, arguments.tcp or list(agreement.CONTROLS), arguments.set)


def do_reproduce(arguments: argparse.Namespace) -> None:
    packages.require(packages.PRODUCT, arguments.install)
    build("weft")
    reproduce.run(arguments.size, BUILD / "weft", BUILD / "papers")


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    verbs = parser.add_subparsers(required=True, metavar="VERB")

    def verb(name: str, action: Callable[[argparse.Namespace], None], text: str,
             passes_on: bool = False) -> argparse.ArgumentParser:
        sub = verbs.add_parser(name, help=text, description=text, allow_abbrev=False,
                               add_help=name not in ("run", "sweep"))
        sub.add_argument("--no-install", action="store_true", default=argparse.SUPPRESS, help=no_install)
        sub.set_defaults(action=action, passes_on=passes_on)
        return sub

    no_install = "only name the packages that are missing"
    parser.add_argument("--no-install", action="store_true", help=no_install)
    verb("run", do_run, "build, then `weft run ARGS`; with no ARGS, the first example's sweep", passes_on=True)
    verb("sweep", do_sweep, "build, then `weft sweep ARGS`; with no scenario, the first example", passes_on=True)
    sub = verb("test", do_test, "build and run the tests; other arguments go to ctest", passes_on=True)
    sub.add_argument("--no-skip", action="store_true", help="fail a test whose outside judge is missing")
    sub.add_argument("--full", action="store_true", help="run every case where a test otherwise takes a sample")
    verb("build", do_build, "leave the program at build/weft, and those of scratch/ in build/scratch")
    sub = verb("configure", do_configure, "install what is missing and run CMake")
    sub.add_argument("--judges", action="store_true", help="also install the tests' outside judges and the linters")
    sub.add_argument("--werror", action="store_true", help="treat compiler warnings as errors from now on")
    sub = verb("lint", do_lint, "check format, style, types and the direction of includes")
    sub.add_argument("--fix", action="store_true", help="format the C++ first")
    sub = verb("install", do_install, "install the program, the library, the examples and the docs")
    sub.add_argument("--prefix", default="/usr/local")
    verb("dist", do_dist, "make a .deb in build/")
    sub = verb("bench", do_bench, "time Weft beside stock ns-3, as the work grows, and in sweeps")
    sub.add_argument("--part", action="append", choices=["stock", "scaling", "sweep", "long"])
    sub.add_argument("--repeats", type=int, default=3)
    sub = verb("reproduce", do_reproduce, "run the published experiments, and write results/README.md")
    sub.add_argument("--full", dest="size", action="store_const", const="full", default="default",
                     help="use the papers' own sizes, and write what differs to results/full.md")
    sub.add_argument("--short", dest="size", action="store_const", const="short",
                     help="only check the direction of each result on small runs, and print the page")
    sub = verb("validate", do_validate, "compare the light host stack with ns-3's on the same flows")
    sub.add_argument("--seeds", type=int, default=6)
    sub.add_argument("--case", action="append", default=[], choices=["lone", "incast", "sharing", "web-search"])
    sub.add_argument("--tcp", action="append", choices=list(agreement.CONTROLS))
    sub.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="change a setting of every run")

    arguments, rest = parser.parse_known_args()
    if rest and not arguments.passes_on:
        parser.error("unrecognized arguments: " + " ".join(rest))
    arguments.rest = rest
    arguments.install = not arguments.no_install
    return arguments


def main() -> int:
    arguments = parse()
    try:
        arguments.action(arguments)
    except subprocess.CalledProcessError as error:
        print(f"wscript: {error.cmd[0]} failed with status {error.returncode}", file=sys.stderr)
        return 1
    except (Failure, OSError) as error:
        print(f"wscript: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
