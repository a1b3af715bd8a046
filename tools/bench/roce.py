"""What RoCE over a lossless fabric costs, beside DCTCP over plain ports on the same flows."""

import json
import tempfile
from functools import partial
from pathlib import Path

from tools.bench.timing import Cost, measure, medians, row, table
from tools.project import BUILD, Failure
from tools.roce import FOLDER

DCTCP = ("traffic.1.kind=tcp", "hosts.tcp=dctcp", "hosts.rdma=", "buffer=", "topology.ecn_max=",
         "topology.ecn_probability=", "topology.queue=1MB")


def replay(name: str, *settings: str) -> Cost:
    sets = [f"--set={each}" for each in (f"traffic.1.file={FOLDER / name}", *settings)]
    with tempfile.TemporaryDirectory() as folder:
        cost, _ = measure(BUILD / "weft", "run", FOLDER / "fabric.toml", "--out", folder, "--quiet", "--no-report",
                          "--threads=1", *sets)
        cost.events = json.loads(Path(folder, "run.json").read_text())["events"]
        if json.loads(Path(folder, "summary.json").read_text())["flows"]["unfinished"]:
            raise Failure(f"a flow did not complete with {' '.join(sets)}")
    return cost


def run(repeats: int) -> None:
    table("Flows", "DCTCP, plain ports", "RoCE, PFC", "Time", "Events")
    for name in "storage-25.txt", "storage-45.txt":
        tcp, roce = medians(repeats, partial(replay, name, *DCTCP), partial(replay, name))
        row(f"`{name}`", f"{tcp.seconds:.2f} s", f"{roce.seconds:.2f} s", f"{roce.seconds / tcp.seconds:.2f} times",
            f"{roce.events / tcp.events:.2f} times")
