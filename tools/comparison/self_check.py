"""Shows that each claim of the comparison can fail. The test suite calls it."""

from collections.abc import Iterator

from tools.comparison.command import RECORD
from tools.comparison.findings import CLAIMS, Claim
from tools.comparison.record import FIGURES, Case, Record
from tools.papers.figures import Seeds
from tools.papers.lab import Row, table
from tools.papers.self_check import conclude


class Spoiled(Record):
    """A record that notes which values a claim reads, and gives one of them multiplied and shifted."""

    def __init__(self, rows: list[Row], wrong: object = None, factor: float = 1, shift: float = 0) -> None:
        super().__init__(rows)
        self.wrong, self.factor, self.shift = wrong, factor, shift
        self.read: set[object] = set()

    def of(self, figure: str, case: Case, scheme: str) -> Seeds:
        self.read.add((figure, case, scheme))
        seeds = super().of(figure, case, scheme)
        if (figure, case, scheme) != self.wrong:
            return seeds
        return Seeds({seed: value * self.factor + self.shift for seed, value in seeds.values.items()})


def faults_of(claim: Claim, rows: list[Row]) -> Iterator[str]:
    sound = Spoiled(rows)
    if not claim.holds(sound):
        yield "it does not hold"
    for source in sound.read:
        for name, factor, shift in (("far too high", 100, 1), ("far too low", 0.01, -1)):
            if claim.holds(Spoiled(rows, source, factor, shift)):
                yield f"it holds when {source} is {name}"
    if claim.holds(Record([row | {"unfinished": "1"} if row["seed"] == "1" else row for row in rows])):
        yield "it holds when a flow is unfinished"
    if claim.holds(Record([row | dict.fromkeys(FIGURES, "") for row in rows])):
        yield "it holds with no values"


def spoiled_values() -> None:
    rows = table(RECORD)
    conclude([f"{claim.sentence}: {fault}" for claim in CLAIMS for fault in faults_of(claim, rows)],
             f"{len(CLAIMS)} claims of the comparison fail in both directions")
