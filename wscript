#!/usr/bin/env python3
"""Weft's front door: installs what is missing, drives CMake, and runs what was built."""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

sys.dont_write_bytecode = True

from tools import agreement, cmake, lint, linux, packages, portable, replay, reproduce, roce, systems  # noqa: E402
from tools.bench import parts as bench  # noqa: E402
from tools.cmake import build  # noqa: E402
from tools.judging import Tally  # noqa: E402
from tools.project import BUILD, ROOT, Failure, as_root, call, cores, fix_addresses  # noqa: E402

FIRST_EXAMPLE = ROOT / "examples" / "compare-schemes" / "compare.toml"


def require(arguments: argparse.Namespace, *extra: str) -> None:
    """What every build needs, and more. An ns-3 of the user's own stands for the packaged one."""
    named = getattr(arguments, "ns3", None)
    own_ns3 = cmake.cache().get("WEFT_NS3_PREFIX") if named is None else named
    product = [name for name in packages.PRODUCT if not (own_ns3 and name in packages.NS3)]
    packages.require([*product, *extra], arguments.install)


def ns3_prefix(text: str) -> str:
    """Refuses a wrong folder before the build folder remembers it."""
    prefix = os.path.abspath(os.path.expanduser(text)) if text else ""
    if prefix and not Path(prefix, "include", "ns3", "simulator.h").exists():
        raise argparse.ArgumentTypeError(f"no ns-3 is installed in {prefix}: it lacks include/ns3/simulator.h")
    return prefix


def program_path(text: str) -> Path:
    if not (os.path.isfile(text) and os.access(text, os.X_OK)):
        raise argparse.ArgumentTypeError(f"{text} is not a program")
    return Path(text).absolute()


def do_configure(arguments: argparse.Namespace) -> None:
    require(arguments, *(packages.TESTS + packages.JUDGES + packages.LINTERS if arguments.judges else []))
    options = {"WEFT_WERROR": "ON"} if arguments.werror else {}
    if arguments.ns3 is not None:
        options["WEFT_NS3_PREFIX"] = arguments.ns3
    cmake.configure(options, always=True)


def do_build(arguments: argparse.Namespace) -> None:
    require(arguments)
    build("programs")


def names_scenario(words: list[str]) -> bool:
    takes_value = {"--out", "--seed", "--set", "--scheduler", "--jobs", "--threads", "--on", "--shard"}
    return any(not word.startswith("-") and before not in takes_value for before, word in zip([""] + words, words))


def become_weft(command: str, arguments: argparse.Namespace) -> None:
    require(arguments)
    build("weft")
    example = [] if names_scenario(arguments.rest) else [os.path.relpath(FIRST_EXAMPLE)]
    os.execv(BUILD / "weft", ["weft", command, *example, *arguments.rest])


def do_run(arguments: argparse.Namespace) -> None:
    become_weft("run" if arguments.rest else "sweep", arguments)


def do_sweep(arguments: argparse.Namespace) -> None:
    become_weft("sweep", arguments)


def do_test(arguments: argparse.Namespace) -> None:
    require(arguments, *packages.TESTS)
    folder, options = BUILD, {"WEFT_TESTS": "ON"}
    if arguments.sanitize:
        shared = ("WEFT_NS3_PREFIX", "WEFT_WERROR", "CMAKE_PREFIX_PATH")
        options.update({name: value for name, value in cmake.cache().items() if name in shared},
                       WEFT_SANITIZE=arguments.sanitize)
        folder = BUILD / ("sanitize" if arguments.sanitize == "ON" else "sanitize-threads")
    if arguments.sanitize == "thread":
        fix_addresses()
    cmake.configure(options, folder)
    build("weft-tests" if arguments.sanitize else "all", folder)
    if arguments.no_skip:
        os.environ["WEFT_NO_SKIP"] = "1"
    if arguments.full:
        os.environ["WEFT_FULL"] = "1"
    call("ctest", "--test-dir", folder, "--parallel", cores(), "--output-on-failure", "--no-tests=error",
         "--progress", *arguments.rest, output=sys.stdout)


def do_check_system(arguments: argparse.Namespace) -> None:
    if as_root():
        raise Failure("check-system needs root, to install a system in a folder and to enter it; run it with sudo")
    packages.require(packages.SYSTEMS, arguments.install)
    systems.check(arguments.suite, arguments.mirror, arguments.rest)


def do_lint(arguments: argparse.Namespace) -> None:
    require(arguments, *packages.TESTS, *packages.LINTERS)
    cmake.configure({"WEFT_TESTS": "ON"}, always=True)
    lint.run(arguments.fix)


def do_install(arguments: argparse.Namespace) -> None:
    require(arguments)
    build("weft")
    prefix = Path(arguments.prefix).absolute()
    nearest = next(folder for folder in (prefix, *prefix.parents) if folder.exists())
    writable = "DESTDIR" in os.environ or os.access(nearest, os.W_OK)
    call(*([] if writable else ["sudo"]), "cmake", "--install", BUILD, "--prefix", prefix)


def do_dist(arguments: argparse.Namespace) -> None:
    if arguments.portable:
        portable.require_suitable_machine()
        require(arguments)
        build("weft")
        build("launcher")
        print(portable.make(BUILD, BUILD))
        return
    require(arguments, *packages.PACKAGING)
    build("weft")
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", BUILD)
    print(max(BUILD.glob("weft_*.deb"), key=os.path.getmtime))


def do_bench(arguments: argparse.Namespace) -> None:
    parts = arguments.part or [part for part in bench.USUAL if part != "threads" or cores() > 1]
    for option, value, part in (("--ns3", arguments.also_ns3, "stock"), ("--beside", arguments.beside, "sizes")):
        if value and part not in parts:
            raise Failure(f"{option} applies only to the part '{part}'; add --part {part}")
    require(arguments)
    build("weft")
    for part in parts:
        bench.PARTS[part](arguments)


def do_validate(arguments: argparse.Namespace) -> None:
    judges = arguments.against or ["linux", "ns3"]
    if arguments.replays and not arguments.live:
        raise Failure("--replays applies only with --live")
    if arguments.live:
        if "linux" not in judges:
            raise Failure("--live applies only to the comparison with Linux; add --against linux")
        replay.require_root()
        packages.require(packages.REPLAY, arguments.install)
        replay.require_programs()
    require(arguments)
    build("weft")
    tally = Tally()
    choice = arguments.case, arguments.tcp or list(agreement.CONTROLS), arguments.set
    if "linux" in judges:
        replays = (arguments.replays or linux.REPLAYS) if arguments.live else 0
        linux.run(tally, arguments.seeds or linux.SEEDS, *choice, replays)
    if "ns3" in judges:
        agreement.run(tally, arguments.seeds or agreement.SEEDS, *choice)
    if "roce" in judges:
        roce.run(tally, arguments.seeds or roce.SEEDS, arguments.case, arguments.set)
    tally.conclude()


def do_reproduce(arguments: argparse.Namespace) -> None:
    require(arguments)
    build("weft")
    reproduce.run(arguments.size, BUILD / "weft", BUILD / "papers", arguments.experiment, arguments.set)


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
    sub.add_argument("--sanitize", action="store_const", const="ON",
                     help="run a short set under the address and undefined-behaviour sanitizers")
    sub.add_argument("--sanitize-threads", dest="sanitize", action="store_const", const="thread",
                     help="run a short set under the thread sanitizer")
    verb("build", do_build, "leave the program at build/weft, and those of scratch/ in build/scratch")
    sub = verb("configure", do_configure, "install what is missing and run CMake")
    sub.add_argument("--judges", action="store_true", help="also install the tests' outside judges and the linters")
    sub.add_argument("--werror", action="store_true", help="treat compiler warnings as errors from now on")
    sub.add_argument("--ns3", type=ns3_prefix, metavar="PREFIX",
                     help="build against the ns-3 installed there from now on; '' goes back to the system's")
    sub = verb("lint", do_lint, "check format, style, types and the direction of includes")
    sub.add_argument("--fix", action="store_true", help="format the C++ first")
    sub = verb("install", do_install, "install the program, the library, the examples and the docs")
    sub.add_argument("--prefix", default="/usr/local")
    sub = verb("dist", do_dist, "make a .deb in build/")
    sub.add_argument("--portable", action="store_true", help="make an archive that runs on any x86-64 Linux instead")
    sub = verb("check-system", do_check_system, "install another release of Debian in a folder, and run and test Weft "
               "there; other arguments go to `test`", passes_on=True)
    sub.add_argument("suite", type=systems.suite_name, help="the release, such as trixie or testing")
    sub.add_argument("--mirror", default="", help="where its packages come from; by default, where this machine's do")
    sub = verb("bench", do_bench, "time Weft beside stock ns-3, as the work grows, on threads, and in sweeps")
    sub.add_argument("--part", action="append", choices=list(bench.PARTS))
    sub.add_argument("--repeats", type=replay.positive, default=3)
    sub.add_argument("--ns3", dest="also_ns3", action="append", default=[], type=ns3_prefix, metavar="PREFIX",
                     help="also time the ns-3 installed there; ratios are against the fastest")
    sub.add_argument("--beside", type=program_path, metavar="PROGRAM", help="also time this other release of weft")
    sub = verb("reproduce", do_reproduce, "run the published experiments, and write the pages in results/")
    sub.add_argument("--full", dest="size", action="store_const", const="full", default="default",
                     help="use the papers' own sizes, and write what differs to results/full.md")
    sub.add_argument("--short", dest="size", action="store_const", const="short",
                     help="make the longest runs much smaller, and print the page")
    sub.add_argument("--comparison", dest="size", action="store_const", const="comparison",
                     help="make every run of the comparison of all schemes, and not only its first seed")
    sub.add_argument("--experiment", action="append", default=[], type=int, metavar="NUMBER",
                     choices=[*reproduce.EXPERIMENTS, reproduce.COMPARISON],
                     help=f"run only this experiment, and print its part of the page; {reproduce.COMPARISON} is the "
                          "comparison of all schemes")
    sub.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                     help="change a setting of every run, and print the result")
    sub = verb("validate", do_validate, "compare the hosts with Linux, with ns-3's stack and with a RoCE simulator")
    sub.add_argument("--against", action="append", choices=["linux", "ns3", "roce"],
                     help="use only this judge; by default linux and ns3")
    sub.add_argument("--live", action="store_true",
                     help="replay the flows on this machine's Linux, in place of the stored figures; needs root")
    sub.add_argument("--replays", type=replay.positive, help=f"of each list with --live; {linux.REPLAYS} by default")
    sub.add_argument("--seeds", type=replay.positive,
                     help=f"by default {linux.SEEDS} against Linux, {agreement.SEEDS} against ns-3, "
                          f"and {roce.SEEDS} for RoCE")
    sub.add_argument("--case", action="append", default=[],
                     choices=list(dict.fromkeys(["lone", "sharing", *linux.CASES, *roce.CASES])))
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
