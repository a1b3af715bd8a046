"""Runs the published experiments and the comparison of all schemes, and publishes or prints their pages."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from tools.comparison import command as comparison
from tools.papers import aoss, arp_p4, lecture, page, slickflow, virtual_mac
from tools.papers.lab import Lab
from tools.papers.verdicts import Result, conduct
from tools.project import ROOT, Failure

RESULTS = ROOT / "results"
SOURCES = {source.SOURCE: source.EXPERIMENTS for source in (aoss, virtual_mac, arp_p4, slickflow, lecture)}
EXPERIMENTS = {experiment.number: experiment for each in SOURCES.values() for experiment in each}
COMPARISON = 17  # the number by which --experiment chooses the comparison of all schemes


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


def run_papers(size: str, program: Path, folder: Path, chosen: Sequence[int], settings: Sequence[str]) -> None:
    """`size` is short, default or full. Fails if a claim does not come out as declared.

    With `settings`, causes are not tested and inputs are not varied, because those runs could overrule them."""
    is_whole = not chosen and not settings
    is_published = is_whole and size != "short"
    parts: list[str] = []
    results: list[Result] = []
    plots: dict[str, Path] = {}
    for source, experiments in SOURCES.items():
        heading = [f"## {source}"]
        for experiment in experiments:
            if chosen and experiment.number not in chosen:
                continue
            lab = Lab(program, folder, size, [*experiment.sizes.get(size, []), *settings], is_published)
            has_trials = not settings and (size == "default" or not experiment.sizes)
            results.append(conduct(experiment, lab, has_trials))
            if is_whole and size == "full" and "default" not in experiment.sizes:
                continue
            own = experiment.plots(lab) if is_whole else {}
            names = {caption: f"figures/{'full-' if size == 'full' else ''}{experiment.number}-{i}.svg"
                     for i, caption in enumerate(own, 1)}
            plots |= {names[caption]: plot for caption, plot in own.items()}
            tables = experiment.tables(lab)
            parts += [*heading, page.section(results[-1], tables, names, list(lab.made))]
            heading = []
    if is_whole:
        parts.insert(0, page.FULL_OPENING if size == "full" else page.opening(results))
    text = "\n\n".join(parts) + "\n"
    if is_published:
        publish(text, plots, size)
    elif parts:
        print(text, end="")
    surprises = [surprise for result in results for surprise in result.surprises]
    if surprises:
        raise Failure("\n  ".join(["these claims did not come out as declared:", *surprises]))


def run(size: str, program: Path, folder: Path, chosen: Sequence[int] = (), settings: Sequence[str] = ()) -> None:
    """`size` may also be "comparison", for all the runs of the comparison and nothing else."""
    lab = Lab(program, folder, size, settings)
    if size == "comparison":
        if chosen:
            raise Failure("--experiment does not apply with --comparison")
        comparison.remake(lab)
        return
    run_papers(size, program, folder, chosen, settings)
    if settings:
        if COMPARISON in chosen:
            comparison.remake(lab)
    elif COMPARISON in chosen or not chosen and size == "default":
        comparison.confirm(lab, is_published=not chosen)
