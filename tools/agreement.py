"""Runs the same flows on the light stack and on ns-3's, and prints how far they differ."""

import csv
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from tools.project import BUILD, ROOT, Failure, cores

CONTROLS: dict[str, list[str]] = {"newreno": [], "cubic": [], "dctcp": ["topology.ecn_threshold=20p"]}


@dataclass
class Flow:
    size: int
    start: float
    time: float


# The TCP flows of each seed's run.
Runs = list[list[Flow]]


@dataclass
class Measure:
    name: str
    of: Callable[[Runs], float]
    limit: float


@dataclass
class Case:
    name: str
    scenario: str
    settings: list[str]
    seeds: int
    measures: list[Measure]


def times(runs: Runs, least: float = 0, most: float = 1e18) -> list[float]:
    return [flow.time for run in runs for flow in run if least <= flow.size <= most]


def p99(samples: list[float]) -> float:
    return statistics.quantiles(samples, n=100, method="inclusive")[-1]


def of_class(name: str, least: int, most: float) -> list[Measure]:
    return [Measure(f"{name}, mean", lambda runs: statistics.mean(times(runs, least, most)), 0.10),
            Measure(f"{name}, 99th pct", lambda runs: p99(times(runs, least, most)), 0.20)]


def of_size(name: str, size: int) -> Measure:
    return Measure(name, lambda runs: times(runs, size, size)[0], 0.02)


def burst_time(runs: Runs) -> float:
    return statistics.mean(max(flow.start % 1 + flow.time for flow in run[first:first + 32])
                           for run in runs for first in range(0, len(run), 32))


def ends(pick: Callable[[list[float]], float]) -> Callable[[Runs], float]:
    return lambda runs: statistics.mean(pick([flow.start + flow.time for flow in run]) for run in runs)


def cases(seeds: int) -> list[Case]:
    classes = of_class("mice", 0, 9999) + of_class("rabbits", 10**4, 1e7) + of_class("elephants", 10**7 + 1, 1e18)
    mean = Measure("mean", lambda runs: statistics.mean(times(runs)), 0.10)
    return [
        Case("Lone flow", "lone", [], 1,
             [of_size("1 kB", 10**3), of_size("20 kB", 2 * 10**4), of_size("100 kB", 10**5),
              of_size("1 MB", 10**6), of_size("10 MB", 10**7)]),
        Case("Incast", "incast", [], seeds,
             [mean, Measure("99th pct", lambda runs: p99(times(runs)), 0.20),
              Measure("whole burst", burst_time, 0.10)]),
        Case("Sharing", "sharing", [], seeds,
             [mean, Measure("first to end", ends(min), 0.10), Measure("last to end", ends(max), 0.10)]),
        *(Case(f"Web Search {load}", "web-search", [f"traffic.1.load={load}"], seeds, classes) for load in (0.3, 0.6)),
    ]


def simulate(scenario: str, settings: list[str]) -> list[Flow]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([BUILD / "weft", "run", ROOT / "bench" / "agreement" / f"{scenario}.toml", "--out", folder,
                        "--quiet", "--no-report", *(f"--set={each}" for each in settings)],
                       check=True, stderr=subprocess.DEVNULL)
        with open(f"{folder}/flows.csv", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["kind"] == "tcp"]
    if any(row["status"] != "completed" for row in rows):
        raise Failure(f"a flow did not complete in {scenario} with {' '.join(settings)}")
    return [Flow(int(row["size_bytes"]), float(row["start_s"]), float(row["fct_s"])) for row in rows]


def compare(case: Case, settings: list[str]) -> list[tuple[float, float]]:
    """Each measure of the case, on the light stack and on ns-3's."""
    def runs(stack: str) -> Runs:
        each = [[*settings, f"hosts.stack={stack}", f"seed={seed}"] for seed in range(1, case.seeds + 1)]
        with ThreadPoolExecutor(cores()) as pool:
            return list(pool.map(simulate, [case.scenario] * case.seeds, each))

    light, reference = runs("light"), runs("ns3")
    return [(measure.of(light), measure.of(reference)) for measure in case.measures]


def run(seeds: int, only: list[str], controls: list[str], settings: list[str]) -> None:
    """Prints a Markdown table, and fails if a difference is past its limit."""
    print("| Completion time, ms: light / ns-3 | Limit |", " | ".join(controls), "|")
    print("|---|---|" + "---|" * len(controls))
    misses = 0
    for case in cases(seeds):
        if only and case.scenario not in only:
            continue
        columns = [compare(case, [*case.settings, f"hosts.tcp={name}", *CONTROLS[name], *settings])
                   for name in controls]
        for index, measure in enumerate(case.measures):
            cells = []
            for light, reference in (column[index] for column in columns):
                difference = light / reference - 1
                mark = "**" if abs(difference) > measure.limit else ""
                misses += bool(mark)
                cells.append(f"{light * 1e3:.4g} / {reference * 1e3:.4g} ({mark}{difference:+.1%}{mark})")
            print(f"| {case.name}: {measure.name} | {measure.limit:.0%} |", " | ".join(cells), "|", flush=True)
    if misses:
        raise Failure(f"{misses} figures, in bold, are past their limits")
