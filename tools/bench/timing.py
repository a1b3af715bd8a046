"""Times whole processes, and prints the figures as Markdown."""

import csv
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from operator import attrgetter
from pathlib import Path

from tools.project import BUILD, ROOT, Failure


@dataclass
class Cost:
    seconds: float
    mebibytes: float
    delivered: int = 0
    hops: int = 0
    events: int = 0
    threads: int = 1
    parts: dict[str, float] = field(default_factory=dict)  # as in run.json


def measure(*words: object, environment: dict[str, str] | None = None) -> tuple[Cost, str]:
    begin = time.perf_counter()
    with subprocess.Popen([str(word) for word in words], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, env={**os.environ, **(environment or {})}) as child:
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise Failure(f"{words[0]} failed:\n{output}")
    return Cost(time.perf_counter() - begin, usage.ru_maxrss / 1024), output


@cache
def has_threads(program: Path) -> bool:
    return "--threads" in measure(program, "run", "--help")[1]


def weft(k: int, size: int, *settings: str, plots: bool = False, threads: int | None = 1,
         program: Path = BUILD / "weft") -> Cost:
    """With no `threads`, the program chooses."""
    sets = [f"--set={each}" for each in (f"topology.k={k}", f"traffic.1.size={size}", *settings)]
    options = [] if plots else ["--no-report"]
    if threads is not None and has_threads(program):
        options.append(f"--threads={threads}")
    with tempfile.TemporaryDirectory() as folder:
        cost, _ = measure(program, "run", ROOT / "bench" / "shift.toml", "--out", folder, "--quiet", *sets, *options)
        summary = json.loads(Path(folder, "summary.json").read_text())
        facts = json.loads(Path(folder, "run.json").read_text())
        with open(f"{folder}/links.csv", newline="") as file:
            cost.hops = sum(int(row["frames"]) for row in csv.DictReader(file))
    # A child's own figure for memory would be at least that of this process.
    cost.mebibytes = facts["peak_memory_bytes"] / 2**20
    cost.events, cost.threads, cost.parts = facts["events"], facts.get("threads", 1), facts.get("parts", {})
    cost.delivered = summary["delivered_bytes"]
    if cost.delivered != summary["flows"]["total"] * size:
        raise Failure(f"only {cost.delivered} bytes arrived with {' '.join(sets)}")
    if threads not in (None, cost.threads):
        raise Failure(facts.get("threads_note", f"{program} did not use {threads} threads"))
    return cost


def medians(repeats: int, *jobs: Callable[[], Cost]) -> list[Cost]:
    """The jobs take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [replace(sorted(costs, key=attrgetter("seconds"))[repeats // 2],
                    seconds=statistics.median(cost.seconds for cost in costs),
                    mebibytes=max(cost.mebibytes for cost in costs)) for costs in zip(*rounds)]


def table(*headings: str) -> None:
    print("\n|", " | ".join(headings), "|\n|" + "---|" * len(headings))


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)
