"""Makes or checks the record of the comparison, and publishes or prints its page."""

from collections.abc import Sequence

from tools.comparison import page, runs
from tools.comparison.findings import CLAIMS
from tools.comparison.record import Record
from tools.papers.lab import Lab, table
from tools.project import ROOT, Failure

RECORD = ROOT / "results" / "comparison.csv"
PAGE = ROOT / "results" / "comparison.md"


def conclude(record: Record, is_published: bool) -> None:
    if is_published:
        PAGE.write_text(page.write(record), encoding="utf-8")
        print(PAGE)
    else:
        print(page.write(record), end="")
    broken = [claim.text(record) for claim in CLAIMS if not claim.holds(record)]
    if broken:
        raise Failure("\n  ".join(["these claims of the comparison do not hold:", *broken]))


def remake(lab: Lab) -> None:
    """Makes every run. With settings of the user's own, the files in results/ stay as they are."""
    record = Record(runs.run_all(lab))
    if not lab.settings:
        RECORD.write_text(record.text(), encoding="utf-8")
    conclude(record, is_published=not lab.settings)


def confirm(lab: Lab, is_published: bool, schemes: Sequence[str] = ()) -> None:
    """Repeats a sample of the runs, and makes the page from the stored record."""
    record = Record(table(RECORD))
    moved = record.lacks(runs.run_sample(lab, record.rows, schemes))
    if moved:
        advice = f"these runs differ from {RECORD}; `./wscript reproduce --comparison` makes it again:"
        raise Failure("\n  ".join([advice, *(",".join(row.values()) for row in moved)]))
    conclude(record, is_published)
