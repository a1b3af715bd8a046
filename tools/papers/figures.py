"""A figure over the seeds of a study, and how it is written."""

import math
import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass

# The 97.5th percentile of Student's distribution, for 2 to 10 samples.
STUDENT = dict(enumerate([12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262], start=2))
UNITS = {"": 1, "%": 0.01, "s": 1, "ms": 1e-3, "Mb/s": 1e6}


@dataclass
class Seeds:
    """A run that lacks the figure is left out."""

    values: dict[str, float]

    @property
    def mean(self) -> float:
        return statistics.mean(self.values.values()) if self.values else math.nan

    @property
    def margin(self) -> float:
        count = len(self.values)
        return STUDENT[count] * statistics.stdev(self.values.values()) / math.sqrt(count) if count > 1 else 0

    def paired(self, other: "Seeds", combine: Callable[[float, float], float]) -> "Seeds":
        return Seeds({seed: combine(value, other.values[seed])
                      for seed, value in self.values.items() if seed in other.values})

    def over(self, other: "Seeds") -> "Seeds":
        return self.paired(other, lambda a, b: a / b)

    def above(self, other: "Seeds") -> "Seeds":
        """By what share of the other."""
        return self.paired(other, lambda a, b: a / b - 1)

    def below(self, other: "Seeds") -> "Seeds":
        return self.paired(other, lambda a, b: 1 - a / b)

    def show(self, unit: str = "") -> str:
        """The mean to three figures, and its 95% interval unless that rounds to nothing."""
        if not self.values:
            return "none"
        mean, margin = self.mean / UNITS[unit], self.margin / UNITS[unit]
        scale = max(abs(mean), margin)
        places = min(max(2 - math.floor(math.log10(scale)), 0), 3) if scale else 0
        if not margin and mean == round(mean):
            places = 0
        text = f"{round(mean, places) + 0:,.{places}f}"
        if round(margin, places):
            text += f" ± {margin:,.{places}f}"
        return text + (unit if unit in ("", "%") else " " + unit)


def span(figures: Iterable[Seeds], unit: str = "") -> str:
    """From the least to the greatest."""
    ordered = sorted((each for each in figures if each.values), key=lambda each: each.mean)
    least, most = ordered[0].show(unit), ordered[-1].show(unit)
    return most if least == most else f"{least.removesuffix(unit).rstrip()} to {most}"


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
