"""Runs the scenarios of examples/papers as a user would, and reads their result files."""

import csv
import hashlib
import json
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tools.papers.figures import Seeds
from tools.project import ROOT, Failure

Row = dict[str, str]


def table(path: Path) -> list[Row]:
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


@dataclass
class Study:
    """The folder of a sweep. Its runs are chosen by labels: values of any swept keys but the seed."""

    folder: Path
    keys: list[str]

    def values(self, key: str) -> list[str]:
        return list(dict.fromkeys(row[key] for row in self.rows()))

    def rows(self, *labels: str) -> list[Row]:
        found = [row for row in table(self.folder / "runs.csv")
                 if {row[key] for key in self.keys if key != "seed"}.issuperset(labels)]
        if not found:
            raise Failure(f"{self.folder} has no run with {', '.join(labels)}")
        return found

    def runs(self, *labels: str) -> list[Path]:
        return [self.folder / "runs" / Path(row["run"]).name for row in self.rows(*labels)]

    def of(self, figure: str, *labels: str) -> Seeds:
        """The labels must leave one run for each seed."""
        rows = self.rows(*labels)
        if len({row.get("seed") for row in rows}) < len(rows):
            raise Failure(f"{self.folder} has several runs of a seed with {', '.join(labels)}")
        return Seeds({row.get("seed", ""): float(row[figure]) for row in rows if row[figure]})

    def plot(self, name: str) -> Path:
        return self.folder / "plots" / f"{name}.svg"


@dataclass
class Lab:
    program: Path
    folder: Path
    size: str
    commands: list[str] = field(default_factory=list)
    has_smaller_default: bool = False

    def __post_init__(self) -> None:
        """A sweep resumes, but cannot tell that the program has been rebuilt."""
        stamp = self.folder / "program.sha256"
        digest = hashlib.sha256(self.program.read_bytes()).hexdigest()
        if stamp.exists() and stamp.read_text() != digest:
            shutil.rmtree(self.folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        stamp.write_text(digest)

    def weft(self, *words: object) -> str:
        done = subprocess.run([self.program, *map(str, words)], cwd=ROOT, capture_output=True, text=True)
        if done.returncode != 0:
            raise Failure(f"weft {shlex.join(map(str, words))} failed:\n{done.stderr}")
        return done.stdout

    def simulate(self, verb: str, name: str, settings: list[str], *options: str) -> Path:
        words = [verb, f"examples/papers/{name}.toml", *(word for each in settings for word in ("--set", each))]
        self.commands.append(shlex.join(["./wscript", *words]))
        print(self.commands[-1], file=sys.stderr, flush=True)
        out = self.folder / (f"{name}-{self.size}" if settings else name)
        self.weft(*words, "--out", out, "--quiet", *options, *(["--no-report"] if self.size == "short" else []))
        return out

    def run(self, name: str) -> Path:
        return self.simulate("run", name, [], "--force")

    def sweep(self, name: str, **settings: list[str]) -> Study:
        """A file has the paper's own size. `default` and `short` are the settings that make it smaller."""
        self.has_smaller_default |= "default" in settings
        folder = self.simulate("sweep", name, settings.get(self.size, []))
        return Study(folder, json.loads((folder / "study.json").read_bytes())["keys"])

    def analyze(self, run: Path, *settings: str) -> dict[str, Any]:
        """What `weft analyze` says of each scheme."""
        said = self.weft("analyze", run / "scenario.toml", "--json", *(f"--set={each}" for each in settings))
        schemes: dict[str, Any] = json.loads(said)["schemes"]
        return schemes
