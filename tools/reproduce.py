"""Runs the published experiments, and writes the page that sets each claim beside Weft's figure."""

import shutil
from collections import Counter
from pathlib import Path

from tools.papers import all_schemes, aoss, arp_p4, lecture, slickflow, virtual_mac
from tools.papers.claims import Claim, Section, markdown_table
from tools.papers.lab import Lab
from tools.project import ROOT, Failure

RESULTS = ROOT / "results"
OPENING = """# The published experiments

`./wscript reproduce` makes this page from the scenarios in [`examples/papers`](../examples/papers), and leaves the
runs and their reports in `build/papers`. A scenario has its paper's own size, so a `--set` below shows where this page
is smaller; `--full` leaves those out, and writes [full.md](full.md).

A figure is a mean over the seeds with its 95% interval, and comparisons are paired by seed. One with no interval is
the same for every seed to the digits shown, or is of a scenario that has one seed.

| Mark | Meaning | Claims |
|---|---|---|
| *emergent* | Its direction follows from the model alone; the row shows how near the size is | {emergent} |
| *calibrated* | An input was set from the paper, so agreement proves only the mechanism | {calibrated} |
| *not reproduced* | Weft disagrees, for the reason given | {not reproduced} |"""
FULL_OPENING = """# At the papers' own sizes

`./wscript reproduce --full` makes this page. It has the experiments that [README.md](README.md) runs smaller."""


def figure_name(section: Section, number: int, size: str) -> str:
    return f"figures/{'full-' if size == 'full' else ''}{section.title.split('.')[0]}-{number}.svg"


def markdown(section: Section, commands: list[str], size: str) -> str:
    rows = [[claim.what, claim.published, claim.found, claim.mark] for claim in section.claims]
    plots = [f'<img src="{figure_name(section, number, size)}" alt="{caption}" width="420">'
             for number, caption in enumerate(section.plots, 1)]
    parts = [f"### {section.title}", section.text,
             markdown_table(["Claim", "Published", "Weft", "Mark"], rows) if rows else "", section.after,
             "\n".join(plots), "\n".join(["```", *commands, "```"])]
    return "\n\n".join(part for part in parts if part)


def page(parts: list[str], claims: list[Claim], size: str) -> str:
    marks = Counter(claim.mark.split("*")[1] for claim in claims)
    return "\n\n".join([FULL_OPENING if size == "full" else OPENING.format_map(marks), *parts]) + "\n"


def publish(text: str, plots: dict[str, Path], size: str) -> None:
    (RESULTS / "figures").mkdir(parents=True, exist_ok=True)
    for old in (RESULTS / "figures").glob("*.svg"):
        if old.name.startswith("full-") == (size == "full"):
            old.unlink()
    for name, plot in plots.items():
        shutil.copyfile(plot, RESULTS / name)
    path = RESULTS / ("full.md" if size == "full" else "README.md")
    path.write_text(text, encoding="utf-8")
    print(path)


def run(size: str, program: Path, folder: Path) -> None:
    """`size` is short, default or full. Fails if a claim does not come out as its mark says."""
    lab = Lab(program, folder, size)
    parts: list[str] = []
    claims: list[Claim] = []
    plots: dict[str, Path] = {}
    for source in (aoss, virtual_mac, arp_p4, slickflow, lecture, all_schemes):
        heading = [f"## {source.SOURCE}"]
        for experiment in source.EXPERIMENTS:
            lab.commands, lab.has_smaller_default = [], False
            section = experiment(lab)
            claims += section.claims
            if size == "full" and not lab.has_smaller_default:
                continue
            parts += [*heading, markdown(section, lab.commands, size)]
            heading = []
            plots |= {figure_name(section, i, size): plot for i, plot in enumerate(section.plots.values(), 1)}
    if size == "short":
        print(page(parts, claims, size), end="")
    else:
        publish(page(parts, claims, size), plots, size)
    surprises = [f"{claim.what}: {claim.found}" for claim in claims if not claim.as_expected]
    if surprises:
        raise Failure("\n  ".join(["these claims did not come out as expected:", *surprises]))
