"""Weft against itself: under each scheme, with more flows and more time, and in sweeps."""

import json
import tempfile
from functools import partial
from pathlib import Path

from tools.bench.timing import Cost, measure, medians, row, table, weft
from tools.project import BUILD, ROOT, Failure


def scaling(repeats: int) -> None:
    table("Work", "Time", "Peak memory", "Frames forwarded a second")
    dynamic = "hosts.arp=dynamic"
    jobs = {"k=16, 200 kB a flow, ECMP": partial(weft, 16, 200_000),
            "the same, ECMP with dynamic ARP": partial(weft, 16, 200_000, dynamic),
            "the same, ARP-Path with dynamic ARP": partial(weft, 16, 200_000, dynamic, "forwarding.scheme=arp-path"),
            **{f"the same, {name} with static ARP": partial(weft, 16, 200_000, f"forwarding.scheme={name}")
               for name in ("sdn-proactive", "encoded-path", "slickflow")}}
    for name, cost in zip(jobs, medians(repeats, *jobs.values())):
        row(name, f"{cost.seconds:.3g} s", f"{cost.mebibytes:.0f} MiB", f"{cost.hops / cost.seconds / 1e6:.1f} million")

    table("Ten times the", "Stack", "From", "Time", "Ratio", "Peak memory")
    for stack, scale in (("light", 10), ("ns3", 1)):
        chosen = f"hosts.stack={stack}"
        arrivals = [chosen, "traffic.1.gap=", "traffic.1.pattern=random", "traffic.1.load=0.3"]
        flows, size = 2000 * scale, 1_000_000 * scale
        for what, start, job, amount in (
                ("flows", f"{flows:,} flows of 10 kB",
                 lambda n: weft(4, 10_000, *arrivals, f"traffic.1.flows={n}"), flows),
                ("simulated time", f"16 flows of {scale} MB", lambda n: weft(4, n, chosen), size)):
            a, b = medians(repeats, partial(job, amount), partial(job, 10 * amount))
            row(what, stack, start, f"{a.seconds:.3g} to {b.seconds:.3g} s", f"{b.seconds / a.seconds:.1f}",
                f"{a.mebibytes:.0f} to {b.mebibytes:.0f} MiB")


def sweep(jobs: int, *settings: str) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        example = ROOT / "examples" / "compare-schemes" / "compare.toml"
        return measure(BUILD / "weft", "sweep", example, "--out", folder, "--quiet",
                       "--jobs", jobs, *(f"--set={each}" for each in settings))[0]


def sweeps(repeats: int) -> None:
    """Each time includes the checks, the tables, the plots and the page. A sweep fails unless every run is whole."""
    table("Sweep", "One job", "Two jobs", "Ratio")
    tiny = ["forwarding.scheme=ecmp", "traffic.1.load=0.3", "traffic.1.flows=10", "traffic.1.sizes=",
            "traffic.1.size=10kB", "sweep.seed={from=1,to=1000}"]
    cases: dict[str, list[str]] = {"The first example": [], "1,000 runs of ten small flows": tiny}
    for name, settings in cases.items():
        one, two = medians(repeats, partial(sweep, 1, *settings), partial(sweep, 2, *settings))
        row(name, f"{one.seconds:.3g} s", f"{two.seconds:.3g} s", f"{one.seconds / two.seconds:.2f}")


def long_run() -> None:
    """Past 2^32 events, things due together must still happen in order: a link fails, returns, and is used."""
    with tempfile.TemporaryDirectory() as folder:
        cost, _ = measure(BUILD / "weft", "run", ROOT / "bench" / "long.toml", "--out", folder, "--quiet",
                          "--no-report")
        facts = json.loads(Path(folder, "run.json").read_text())
        flows = json.loads(Path(folder, "summary.json").read_text())["flows"]
    if facts["events"] <= 2**32 or flows["unfinished"] > 0:
        raise Failure(f"{flows['unfinished']} flows were unfinished after {facts['events']} events")
    table("Events", "Time", "Peak memory")
    row(f"{facts['events']:,}", f"{cost.seconds:.3g} s", f"{facts['peak_memory_bytes'] / 2**20:.0f} MiB")
