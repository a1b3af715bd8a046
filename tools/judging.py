"""What the comparisons with other implementations share: running Weft over seeds, and showing a difference."""

import csv
import json
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from tools.project import BUILD, Failure, cores


@dataclass
class Flow:
    size: int
    start: float
    time: float


@dataclass
class Run:
    flows: list[Flow]
    ns3_version: str


@dataclass
class Tally:
    """Counts of figures."""
    within: int = 0
    missed: int = 0
    unjudged: int = 0

    def cell(self, ours: float, theirs: float, limit: float, excuse: str = "") -> str:
        """Counts two times in seconds, and shows them in milliseconds. With an excuse, no limit applies."""
        difference = ours / theirs - 1
        shown = f"{difference:+.1%}"
        if excuse:
            self.unjudged += 1
            shown += f"; {excuse}"
        elif abs(difference) > limit:
            self.missed += 1
            shown = f"**{shown}**"
        else:
            self.within += 1
        return f"{milliseconds(ours)} / {milliseconds(theirs)} ({shown})"

    def conclude(self) -> None:
        if self.missed:
            raise Failure(f"figures past their limits, shown in bold: {self.missed} of {self.missed + self.within}")
        if not self.within + self.unjudged:
            raise Failure("nothing was compared: no judge that was chosen has such a case under such a control")
        print(f"Figures within their limits: {self.within}. Not judged: {self.unjudged}.")


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:.4g}" if seconds < 1 else f"{seconds * 1e3:.0f}"


def simulate(scenario: Path, settings: list[str], kind: str = "tcp", column: str = "fct_s") -> Run:
    """Keeps only the flows of one kind, each with its time from that column of flows.csv."""
    what = f"{scenario.name} with {' '.join(settings)}"
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run([BUILD / "weft", "run", scenario, "--out", folder, "--quiet", "--no-report",
                               *(f"--set={each}" for each in settings)], stderr=subprocess.PIPE, text=True)
        if done.returncode != 0:
            raise Failure(f"weft failed on {what}:\n{done.stderr.strip()}")
        with open(f"{folder}/flows.csv", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["kind"] == kind]
        version = json.loads(Path(folder, "run.json").read_text())["ns3_version"]
    if any(row["status"] != "completed" for row in rows):
        raise Failure(f"a flow did not complete in {what}")
    return Run([Flow(int(row["size_bytes"]), float(row["start_s"]), float(row[column])) for row in rows], version)


def over_seeds(scenario: Path, settings: list[str], seeds: int, kind: str = "tcp",
               column: str = "fct_s") -> list[Run]:
    with ThreadPoolExecutor(cores()) as pool:
        return list(pool.map(lambda seed: simulate(scenario, [*settings, f"seed={seed}"], kind, column),
                             range(1, seeds + 1)))
