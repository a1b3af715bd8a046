"""Weft beside the same work in stock ns-3, on each ns-3 that is named. The fastest of them is the yardstick."""

import hashlib
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tools import cmake
from tools.bench.timing import Cost, measure, medians, row, table, weft
from tools.project import BUILD, Failure


@dataclass
class Stock:
    name: str
    program: Path
    logs: bool

    def run(self, k: int, size: int) -> Cost:
        cost, output = measure(self.program, k, size, environment={"NS_LOG": ""})
        cost.delivered = int(output)
        return cost


def built_in(folder: Path) -> Stock:
    """A library's name need not tell how it was built, so the program is asked to log."""
    cmake.build("stock-ns3", folder)
    program, known = folder / "bench" / "stock-ns3", cmake.cache(folder)
    logs = "PacketSink" in measure(program, 2, 1, environment={"NS_LOG": "PacketSink=level_all"})[1]
    name = f"ns-{known['WEFT_NS3_VERSION']} {'with' if logs else 'without'} logging"
    print(f"{name}: {known['WEFT_NS3_CORE']}")
    return Stock(name, program, logs)


def built_with(prefix: str) -> Stock:
    folder = BUILD / "stock" / hashlib.sha256(prefix.encode()).hexdigest()[:12]
    cmake.configure({"WEFT_NS3_PREFIX": prefix, "WEFT_TESTS": "OFF"}, folder)
    return built_in(folder)


def compare(stocks: list[Stock], k: int, size: int, repeats: int) -> str:
    """Prints the rows of one work, and returns its headline."""
    ours = {"Weft, light hosts": partial(weft, k, size), "the same, with plots": partial(weft, k, size, plots=True),
            f"Weft, hosts of ns-{cmake.cache()['WEFT_NS3_VERSION']}": partial(weft, k, size, "hosts.stack=ns3")}
    costs = medians(repeats, *(partial(stock.run, k, size) for stock in stocks), *ours.values())
    fastest, best = min(zip(stocks, costs), key=lambda pair: pair[1].seconds)
    for name, cost in zip([*(stock.name for stock in stocks), *ours], costs):
        if cost.delivered != k**3 // 4 * size:
            raise Failure(f"{name}: only {cost.delivered} bytes arrived")
        row(f"k={k}, {size // 1000:,} kB a flow", name, f"{cost.seconds:.3g} s", f"{best.seconds / cost.seconds:.3g}",
            f"{cost.mebibytes:.0f} MiB")
    return f"At k={k}, one thread is {best.seconds / costs[len(stocks)].seconds:.0f} times as fast as {fastest.name}."


def run(prefixes: list[str], repeats: int) -> None:
    stocks = [built_in(BUILD), *(built_with(prefix) for prefix in prefixes if prefix)]
    table("Work", "Program", "Time", "Times the fastest ns-3", "Peak memory")
    headlines = [compare(stocks, k, size, repeats) for k, size in ((8, 2_000_000), (16, 200_000))]
    print("", *headlines, sep="\n")
    if all(stock.logs for stock in stocks):
        print("Logging slows ns-3 even when it is off, so these ratios are too high. Name a release build with --ns3.")
