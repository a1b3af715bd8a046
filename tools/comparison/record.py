"""The figures of every run of the comparison, as results/comparison.csv keeps them."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from tools.papers.figures import Seeds
from tools.papers.lab import Row

FIGURES = ["unfinished", "mean_fct_s", "p99_slowdown", "recovery_s", "entries", "controller_messages",
           "first_uplink_share", "fabric_frames", "fabric_control_bytes", "added_bytes"]
COLUMNS = ["sweep", "case", "scheme", "seed", "status", *FIGURES]
REFUSED = "refused"


class Case(NamedTuple):
    """One set-up: a scenario of examples/papers/comparison, and the labels of its case."""

    sweep: str
    label: str = ""


@dataclass
class Record:
    rows: list[Row]

    def select(self, case: Case, scheme: str) -> list[Row]:
        """A scheme that refuses a scenario has one row for all its cases."""
        return [row for row in self.rows if (row["sweep"], row["scheme"]) == (case.sweep, scheme)
                and (row["case"] == case.label or row["status"] == REFUSED)]

    def refuses(self, case: Case, scheme: str) -> bool:
        return any(row["status"] == REFUSED for row in self.select(case, scheme))

    def of(self, figure: str, case: Case, scheme: str) -> Seeds:
        """A run that was stopped, or that left a flow unfinished, has no figure: its mean would look too good."""
        return Seeds.of({row["seed"]: float(row[figure]) if row[figure] and is_whole(row) else None
                         for row in self.select(case, scheme)})

    def schemes(self, case: Case) -> list[str]:
        return list(dict.fromkeys(row["scheme"] for row in self.rows if row["sweep"] == case.sweep))

    def text(self) -> str:
        file = io.StringIO()
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(self.rows)
        return file.getvalue()

    def lacks(self, rows: Iterable[Row]) -> list[Row]:
        return [row for row in rows if row not in self.rows]


def is_whole(row: Row) -> bool:
    return row["status"] == "complete" and row["unfinished"] == "0"
