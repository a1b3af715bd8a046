"""Networks of each size, in which all hosts send at once: on one thread, on two, and as estimated on many."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tools.bench.timing import Cost, medians, row, table, weft
from tools.project import BUILD, Failure, cores

# Assumed, not measured: from the end of the busiest part until every thread has begun the next round.
BARRIER_SECONDS = 5e-6


@dataclass
class Work:
    k: int
    size: int
    more_turns: int = 1  # a short run is the more disturbed by the machine
    scheme: str = "ECMP"
    settings: tuple[str, ...] = ("traffic.1.gap=10ns",)

    def __str__(self) -> str:
        return f"k={self.k}, {self.size // 1000:,} kB, {self.scheme}"

    def run(self, threads: int | None, program: Path = BUILD / "weft") -> Cost:
        return weft(self.k, self.size, *self.settings, threads=threads, program=program)


SMALL, MEDIUM, LARGE = Work(8, 4_000_000, 7), Work(16, 500_000, 7), Work(48, 100_000)
FLOODS = Work(32, 20_000, 1, "ARP-Path", ("forwarding.scheme=arp-path", "hosts.arp=dynamic"))


def one_thread(earlier: Path | None, repeats: int) -> None:
    table("Work", "Hosts", "Time", "An event", "Peak memory", *(["The other release", "Ratio"] if earlier else []))
    for work in (SMALL, MEDIUM, LARGE, FLOODS):
        ours, *theirs = medians(repeats * work.more_turns, partial(work.run, 1),
                                *([partial(work.run, 1, earlier)] if earlier else []))
        row(str(work), f"{work.k**3 // 4:,}", f"{ours.seconds:.3g} s", f"{ours.seconds / ours.events * 1e9:.0f} ns",
            f"{ours.mebibytes:,.0f} MiB",
            *(cell for cost in theirs for cell in (f"{cost.seconds:.3g} s", f"{cost.seconds / ours.seconds:.2f}")))


def largest(repeats: int) -> None:
    table("Work", "Hosts", "Threads", "Time", "An event", f"Times that at k={SMALL.k}", "Peak memory")
    for work, threads, turns in ((Work(74, 100_000), 1, repeats), (Work(100, 100_000), min(cores(), 2), 1)):
        small, cost = medians(turns, lambda: medians(SMALL.more_turns, partial(SMALL.run, 1))[0],
                              partial(work.run, threads))
        each = cost.seconds / cost.events
        row(str(work), f"{work.k**3 // 4:,}", str(threads), f"{cost.seconds:.3g} s", f"{each * 1e9:.0f} ns",
            f"{each / (small.seconds / small.events):.1f}" if threads == 1 else "", f"{cost.mebibytes:,.0f} MiB")


def estimate(two: Cost, many: Cost) -> float:
    """The time of `many` if each of its threads had a core. A round lasts as long as its busiest part."""
    each = two.parts["shared_s"] / max(two.parts["critical_events"], 1)
    alone = many.seconds - many.parts["shared_s"]
    return alone + many.parts["critical_events"] * each + many.parts["shared_rounds"] * BARRIER_SECONDS


def threads(repeats: int) -> None:
    if cores() < 2:
        raise Failure("to time threads takes two cores")
    counts = sorted({2, min(cores(), 256)})
    table("Work", "One thread", *(f"Gain on {count}" for count in counts), "Gain by default",
          "Estimate for 16", "Estimate for 64")
    for work in (Work(4, 1_000_000, 15), SMALL, MEDIUM, LARGE, FLOODS):
        one, default, *several = medians(repeats * work.more_turns,
                                         *(partial(work.run, count) for count in (1, None, *counts)))
        estimates = [f"{one.seconds / estimate(several[0], work.run(count)):.1f}" if work.k >= MEDIUM.k else ""
                     for count in (16, 64)]
        row(str(work), f"{one.seconds:.3g} s", *(f"{one.seconds / cost.seconds:.2f}" for cost in several),
            f"{one.seconds / default.seconds:.2f} on {default.threads}", *estimates)
