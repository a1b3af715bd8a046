"""Runs lists of flows over RoCE, and prints how far they are from the results of ConWeave's simulator."""

import csv
import math
import statistics
from functools import cache

from tools.judging import Flow, Tally, over_seeds
from tools.project import ROOT, Failure

FOLDER = ROOT / "bench" / "roce"
SEEDS = 3
CASES = ["lone", "incast", "storage-25", "storage-45"]
# The least size of each class of reference.csv, and the first size beyond it.
CLASSES = {"all": (0, math.inf), "under-10kB": (0, 10**4), "10kB-100kB": (10**4, 10**5),
           "from-100kB": (10**5, math.inf)}
# What the reference takes for the flows of lone.txt, in microseconds.
LONE = [8.348, 9.095, 16.565, 91.265, 838.265]
LONE_LIMIT, MEAN_LIMIT, TAIL_LIMIT = 0.03, 0.10, 0.25


def tail(times: list[float]) -> float:
    return statistics.quantiles(times, n=100, method="inclusive")[-1]


def run(tally: Tally, seeds: int, only: list[str], settings: list[str]) -> None:
    """Prints a Markdown table."""
    @cache
    def simulated(name: str, scheme: str) -> list[list[Flow]]:
        own = [f"traffic.1.file={FOLDER / name}.txt", f"forwarding.scheme={scheme}", *settings]
        return [each.flows for each in over_seeds(FOLDER / "fabric.toml", own, seeds, "rdma", "acked_fct_s")]

    names = [name for name in CASES if not only or name in only]
    if not names:
        return
    print("| Time to the last acknowledgement, ms: Weft / ConWeave | Mean | 99th percentile |\n|---|---|---|")
    for flow, theirs in zip(simulated("lone", "ecmp")[0] if "lone" in names else [], LONE):
        print(f"| lone: {flow.size:,} bytes | {tally.cell(flow.time, theirs / 1e6, LONE_LIMIT)} | |")
    with open(FOLDER / "reference.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["flows"] in names]
    for row in rows:
        least, beyond = CLASSES[row["sizes"]]
        runs = [[flow.time for flow in flows if least <= flow.size < beyond]
                for flows in simulated(row["flows"], row["scheme"])]
        if len(runs[0]) != int(row["count"]):
            raise Failure(f"{row['flows']}, {row['sizes']}: Weft ran {len(runs[0])} flows, and not {row['count']}")
        mean = tally.cell(statistics.fmean(map(statistics.fmean, runs)), float(row["mean_us"]) / 1e6, MEAN_LIMIT)
        p99 = tally.cell(statistics.mean(map(tail, runs)), float(row["p99_us"]) / 1e6, TAIL_LIMIT)
        print(f"| {row['flows']}, {row['scheme']}: {row['sizes']} | {mean} | {p99} |", flush=True)
    print()
