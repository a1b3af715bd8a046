"""Writes the page that sets each claim beside Weft's figure."""

from collections import Counter

from tools.papers.claims import Mark
from tools.papers.figures import markdown_table
from tools.papers.tolerances import RULE, Band, Outcome
from tools.papers.verdicts import Result, Varied, Verdict

MEANINGS = {
    Mark.EMERGENT: "Weft agrees. No input was set from the paper, and no input that we varied changes the verdict.",
    Mark.INPUT: "Weft agrees, but not at every value of an input. A table shows where the verdict changes.",
    Mark.CALIBRATED: "Weft agrees, but an input was set from the paper. So this tests only the mechanism.",
    Mark.MISS: "Weft is outside the tolerance. The row says on which side, and gives a tested cause or a guess.",
    Mark.FUNCTION: "A function works as the paper describes it. This says nothing about performance.",
}
OPENING = """\
# The published experiments

{counts}

`./wscript reproduce` makes this page from the scenarios in [`examples/papers`](../examples/papers), and leaves the
runs and their reports in `build/papers`. Experiment 7 is smaller here than in its paper. `--full` runs it at the
paper's size, and writes [full.md](full.md). [The comparison of all schemes](comparison.md) has a page of its own.

## How a claim is judged

{rule}

Each of Weft's values is a mean over the seeds, with its 95% confidence interval. Two schemes are compared seed by seed.
A value with no interval is the same for every seed, or comes from a scenario with one seed. Where the interval of a
time would reach below zero, the page shows the range of the seeds instead. It also says if seeds or flows are missing.

Each claim in `tools/papers` declares its tolerance and its expected mark. A claim that is not
reproduced also declares whether Weft is too high or too low. The command fails if a claim comes out in any other way.
Such a claim has a limit on one side only, and so has a claim of a direction. So both kinds also record Weft's own
value, and the command fails if that value moves by more than the rule above allows. The recorded value only reveals a
change in Weft, and never counts as agreement.

The cause of a disagreement is called *tested* only if the disagreement disappears in a run without that cause. Every
other cause is called a guess. Some tables vary an input, to show where a verdict changes. Agreement in such a table
does not change the claim's mark.

To try a change of your own, choose an experiment and give the setting. The command prints the result, and does not
change this page:

```
./wscript reproduce --experiment 5 --set controller.delay=0s
```"""
FULL_OPENING = """\
# At the papers' own sizes

`./wscript reproduce --full` makes this page. It has the experiments that [README.md](README.md) runs smaller. That page
also explains the tolerances and the marks."""


def opening(results: list[Result]) -> str:
    marks = Counter(verdict.mark for result in results for verdict in result.verdicts)
    claims = sum(marks.values()) - marks[Mark.FUNCTION]
    counts = (f"This page sets {claims} published claims beside Weft's results. Weft agrees with "
              f"{claims - marks[Mark.MISS]} of them, and does not reproduce {marks[Mark.MISS]}.\n"
              f"It also passes {marks[Mark.FUNCTION]} functional checks, which are counted separately.\n\n")
    rows = [[f"*{mark.value}*", meaning, str(marks[mark])] for mark, meaning in MEANINGS.items()]
    return OPENING.format(counts=counts + markdown_table(["Mark", "Meaning", "Count"], rows), rule=RULE)


def explanation(verdict: Verdict) -> str:
    """A cause is declared for one outcome, and is not offered for another."""
    cause = verdict.claim.cause
    if verdict.outcome != verdict.expected.outcome:
        return "**This outcome was not expected.**"
    if verdict.outcome == Outcome.AGREES:
        return verdict.claim.note
    if not cause:
        return "The cause is unknown."
    trial = verdict.without_cause
    if cause.removal and trial and verdict.cause_holds:
        said = "Weft agrees" if trial.outcome == Outcome.AGREES else f"it is {trial.outcome.value} instead"
        return f"Tested cause: {cause.text} {cause.removal.label}, {said}: {trial.finding.text}."
    return f"A guess: {cause.text}"


def row(verdict: Verdict) -> list[str]:
    claim = verdict.claim
    mark = f"*{verdict.mark.value}*" + (f": {verdict.outcome.value}" if verdict.mark == Mark.MISS else "")
    in_doubt = isinstance(claim.tolerance, Band) and claim.tolerance.is_in_doubt(verdict.finding)
    doubt = "The interval crosses a limit, so other seeds may change the verdict." if in_doubt else ""
    remarks = [explanation(verdict), doubt]
    return [claim.what, claim.published, str(claim.tolerance), verdict.finding.text,
            ". ".join(filter(None, [mark, " ".join(filter(None, remarks))]))]


def variation(varied: Varied) -> str:
    def cell(verdict: Verdict) -> str:
        said = verdict.outcome.value
        return f"{verdict.finding.text}: " + (f"**{said}**" if verdict.outcome == Outcome.AGREES else said)

    declared = varied.variation
    return declared.text + "\n\n" + markdown_table(
        [declared.heading, *(claim.what for claim in declared.claims)],
        [[trial.label, *map(cell, verdicts)] for trial, verdicts in zip(declared.trials, varied.rows)])


def section(result: Result, tables: str, plots: dict[str, str], commands: list[str]) -> str:
    """`plots` has the file of each caption."""
    experiment = result.experiment
    rows = [row(each) for each in result.verdicts]
    parts = [f"### {experiment.number}. {experiment.title}", experiment.text,
             markdown_table(["Claim", "Published", "Tolerance", "Weft", "Mark"], rows) if rows else "",
             *map(variation, result.varied), tables,
             "\n".join(f'<img src="{name}" alt="{caption}" width="420">' for caption, name in plots.items()),
             "\n".join(["<details><summary>The commands</summary>", "", "```", *commands, "```", "", "</details>"])]
    return "\n\n".join(filter(None, parts))
