"""A figure over the seeds of a study, and how it is written."""

import math
import statistics
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Optional

# The 97.5th percentile of Student's distribution, for 2 to 10 samples. More samples use the last, which is too wide.
STUDENT = dict(enumerate([12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262], start=2))
UNITS = {"": 1, "%": 0.01, "s": 1, "ms": 1e-3, "µs": 1e-6, "bits": 1}


@dataclass
class Seeds:
    """A run that lacks the figure is left out, and is counted in `missing`."""

    values: dict[str, float]
    missing: int = 0

    @staticmethod
    def single(value: float) -> "Seeds":
        return Seeds({"": value})

    @staticmethod
    def of(found: Mapping[str, Optional[float]]) -> "Seeds":
        values = {seed: value for seed, value in found.items() if value is not None}
        return Seeds(values, len(found) - len(values))

    @property
    def mean(self) -> float:
        return statistics.mean(self.values.values()) if self.values else math.nan

    @property
    def margin(self) -> float:
        count = len(self.values)
        return STUDENT[min(count, 10)] * statistics.stdev(self.values.values()) / math.sqrt(count) if count > 1 else 0

    def paired(self, other: "Seeds", combine: Callable[[float, float], float]) -> "Seeds":
        """A seed whose ratio has no value is left out."""
        values = {}
        for seed in (seed for seed in self.values if seed in other.values):
            with suppress(ZeroDivisionError):
                values[seed] = combine(self.values[seed], other.values[seed])
        return Seeds(values, len(self.values) + self.missing - len(values))

    def over(self, other: "Seeds") -> "Seeds":
        return self.paired(other, lambda a, b: a / b)

    def above(self, other: "Seeds") -> "Seeds":
        """By what share of the other."""
        return self.paired(other, lambda a, b: a / b - 1)

    def below(self, other: "Seeds") -> "Seeds":
        return self.paired(other, lambda a, b: 1 - a / b)

    def show(self, unit: str = "") -> str:
        """The mean to three figures, and its 95% interval unless that rounds to nothing. An interval that would
        reach below zero, where no seed does, gives way to the range of the seeds. Percentages are differences too."""
        if not self.values:
            return "none"
        mean, margin = self.mean / UNITS[unit], self.margin / UNITS[unit]
        scale = abs(mean) if unit != "%" else max(abs(mean), margin)
        places = min(max(2 - math.floor(math.log10(scale)), 0), 3) if scale else 0
        if not margin and mean == round(mean):
            places = 0
        text = f"{round(mean, places) + 0:,.{places}f}"
        remarks = []
        least, most = min(self.values.values()), max(self.values.values())
        if unit != "%" and least >= 0 and margin > mean:
            remarks.append(f"seeds from {number(least, unit)} to {number(most, unit)}")
        elif round(margin, places):
            text += f" ± {margin:,.{places}f}"
        if self.missing:
            remarks.append(f"{len(self.values)} of {len(self.values) + self.missing} seeds")
        return with_unit(text, unit) + (f" ({'; '.join(remarks)})" if remarks else "")


def number(value: float, unit: str) -> str:
    return f"{float(f'{value / UNITS[unit]:.3g}'):g}"


def with_unit(text: str, unit: str) -> str:
    return text + (unit if unit in ("", "%") else " " + unit)


def span(figures: Iterable[Seeds], unit: str = "") -> str:
    """From the least to the greatest."""
    ordered = sorted((each for each in figures if each.values), key=lambda each: each.mean)
    if not ordered:
        return "none"
    least, most = ordered[0].show(unit), ordered[-1].show(unit)
    return most if least == most else f"{least.removesuffix(unit).rstrip()} to {most}"


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def markdown_table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join(["| " + " | ".join(head) + " |", "|" + "---|" * len(head),
                      *("| " + " | ".join(row) + " |" for row in rows)])
