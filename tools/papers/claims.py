"""What a paper says, what the runs say, and the part of the page that sets the two side by side."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Claim:
    """`agrees` is worked out from the runs. `calibrated` names the inputs that were set from the paper, and
    `differs` says why the runs are known not to agree."""

    what: str
    published: str
    found: str
    agrees: bool
    calibrated: str = ""
    differs: str = ""

    @property
    def mark(self) -> str:
        if not self.agrees:
            return "*not reproduced*: " + (self.differs or "the cause is unknown")
        return f"*calibrated*: {self.calibrated}" if self.calibrated else "*emergent*"

    @property
    def as_expected(self) -> bool:
        return self.agrees != bool(self.differs)


@dataclass
class Section:
    title: str
    text: str
    claims: list[Claim]
    plots: dict[str, Path] = field(default_factory=dict)  # by caption
    after: str = ""


def markdown_table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join(["| " + " | ".join(head) + " |", "|" + "---|" * len(head),
                      *("| " + " | ".join(row) + " |" for row in rows)])
