"""Shows that the claims can fail, upward and downward. The test suite calls it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from tools.papers import aoss, arp_p4, slickflow
from tools.papers.claims import Cause, Claim, Expected, Mark, Trial
from tools.papers.figures import Seeds
from tools.papers.lab import Lab
from tools.papers.page import row
from tools.papers.tolerances import Band, Direction, Finding, Outcome, Text
from tools.papers.verdicts import Verdict, conduct, judge
from tools.project import Failure
from tools.reproduce import EXPERIMENTS

STEP = 1e-3


@dataclass
class Change:
    """Settings that lower a claim's figure, and others that raise it. `common` makes all of its runs cheaper."""

    number: int
    claim: Claim
    down: list[str]
    up: list[str]
    common: tuple[str, ...] = ()


# In experiment 7, ARP-Path's races avoid spines that are far away, and ECMP's hash does not.
FAR_SPINES = ",".join(f'["leaf{leaf}","spine{spine}",{{delay="20ms"}}]' for leaf in range(1, 5) for spine in (1, 2))
CHANGES = [
    Change(1, aoss.BUSY, ["controller.lldp_interval=0.25s"], ["controller.lldp_interval=2s"]),
    Change(2, aoss.LEAST_SAVING, ["controller.delay=0s"], ["controller.delay=10ms"]),
    Change(3, aoss.PATH_DIVERSITY.claims[0], ["topology.agg_ports=2", "topology.hosts_per_tor=8"],
           ["topology.agg_ports=48", "topology.hosts_per_tor=1"]),
    Change(4, aoss.OVER_STP, ["topology.fabric_rate=1Gbps"],
           ['topology.overrides=[["s1","s2",{rate="50Mbps",cost=1}]]'], ("traffic.1.rate=40Mbps",)),
    Change(5, aoss.DISTRIBUTED, ["controller.delay=0s"], ["controller.delay=10ms"]),
    Change(7, arp_p4.THROUGHPUTS[-1], ["forwarding.arp-path.learn_time=1ms"],
           [f"topology.overrides=[{FAR_SPINES}]"], ("traffic.1.sizes=data-mining", "plot=")),
    Change(11, slickflow.RESTORATION.claims[0], ["controller.delay=8ms"], ["controller.delay=14ms"], ("failures=1",)),
    Change(14, slickflow.HEADER_RECOVERY.claims[0], ["topology.detection=5ms"], ["topology.detection=15ms"]),
    Change(14, slickflow.HOW_MUCH_SLOWER, ["controller.delay=7.5ms"], ["controller.delay=20ms"]),
    Change(16, EXPERIMENTS[16].claims[-2], ["forwarding.link-state.load_interval=2s"],
           ["forwarding.link-state.load_interval=0.5s"]),
]


def conclude(faults: list[str], passed: str) -> None:
    if faults:
        raise Failure("\n".join(faults))
    print(passed)


def changed_models(program: Path, folder: Path) -> None:
    faults = []
    for change in CHANGES:
        lab = Lab(program, folder, "short", [*EXPERIMENTS[change.number].sizes.get("short", []), *change.common])
        base = judge(change.claim, lab)
        lower, higher = (judge(change.claim, lab.changed(each)) for each in (change.down, change.up))
        down, same, up = (max(figure.mean for figure in each.finding.figures) for each in (lower, base, higher))
        if base.surprise or not lower.surprise or not higher.surprise or not down < same < up:
            faults.append(f"{change.number}. {change.claim.what}: " + "; ".join(
                f"{each.finding.text} {'fails' if each.surprise else 'passes'}" for each in (lower, base, higher)))
    conclude(faults, f"{len(CHANGES)} claims fail in both directions")


def made_up(*means: float) -> Finding:
    return Finding("", [Seeds.single(mean) for mean in means])


def made_up_findings(claim: Claim, expected: Expected) -> tuple[Finding, list[Finding]]:
    """One that must pass, and those that must fail."""
    tolerance = claim.tolerance
    if isinstance(tolerance, Text):
        return Finding(tolerance.text), [Finding(tolerance.text + "0"), Finding(tolerance.text[:-1])]
    wrong = [Finding("", [Seeds({})])]
    if isinstance(tolerance, Band) and expected.outcome == Outcome.AGREES:
        low, high = tolerance.low, tolerance.high
        return made_up(low, high), [*wrong, made_up(low - STEP, high), made_up(low, high + STEP)]
    if expected.outcome == Outcome.UNCLEAR:
        return made_up(0), [*wrong, made_up(-STEP), made_up(STEP)]
    least, most = (expected.recorded[0], expected.recorded[-1]) if expected.recorded else (0, 0)
    wrong += [made_up(least - abs(least) / 4 - STEP, most), made_up(least, most + abs(most) / 4 + STEP)]
    if isinstance(tolerance, Band):
        wrong.append(made_up((tolerance.low + tolerance.high) / 2))
    else:
        # The right mean, with an interval that includes zero.
        wrong.append(Finding("", [Seeds({"1": 0, "2": 2 * mean}) for mean in (least, most)]))
    return made_up(least, most), wrong


def claim_faults(claim: Claim, size: str) -> Iterator[str]:
    expected = claim.expected_at(size)
    right, wrong = made_up_findings(claim, expected)
    if Verdict(claim, expected, right).surprise:
        yield "its own declaration fails; a direction or a miss needs a record"
    for verdict in (Verdict(claim, expected, each) for each in wrong):
        if not verdict.surprise:
            yield f"it passes with {verdict.finding}"
        if verdict.outcome != expected.outcome and claim.cause and claim.cause.text in row(verdict)[-1]:
            yield f"it offers its cause for {verdict.finding}"
    if expected.outcome != Outcome.AGREES and not claim.cause:
        yield "it is a miss with no cause"


def rule_faults(lab: Lab) -> Iterator[str]:
    """Of what is common to all claims. No scenario is run."""
    for claim in (aoss.BUSY, aoss.GREATEST_SAVING, aoss.OVER_STP):
        if claim.tolerance.judge(made_up(0.5)) != Outcome.TOO_LOW:
            yield f'"{claim.published}" is not missed at 50%'
    steady = Claim("", "", Direction(), lambda lab: made_up(1))
    turning = replace(steady, measure=lambda lab: made_up(-1 if lab.settings else 1))
    wrong_cause = replace(steady, measure=lambda lab: made_up(-1), expected=Expected(Outcome.REVERSED),
                          cause=Cause("", Trial("", ["key=1"])))
    for claim, fault in ((turning, "an input turns"), (replace(steady, mark=Mark.INPUT), "no input turns"),
                         (wrong_cause, "still misses")):
        variation = replace(aoss.SETUP.variations[0], trials=[Trial(""), Trial("", ["key=1"])], claims=[claim])
        surprises = conduct(replace(aoss.SETUP, claims=[claim], variations=[variation]), lab, True).surprises
        if not any(fault in each for each in surprises):
            yield f'no claim fails with "{fault}"'
    shown = Seeds.of({"1": 0.001, "2": 0.002, "3": 0.03, "4": None}).show("ms")
    if shown != "11.0 ms (seeds from 1 to 30; 3 of 4 seeds)":
        yield f"a time with a wide interval and a missing seed is shown as {shown}"


def moved_figures() -> None:
    claims = [(experiment.number, claim) for experiment in EXPERIMENTS.values() for claim in experiment.claims]
    faults = [f"{number}. {claim.what}, at size {size}: {fault}" for number, claim in claims
              for size in ("short", "default", "full") for fault in claim_faults(claim, size)]
    conclude([*faults, *rule_faults(Lab(Path(), Path(), "short"))], f"{len(claims)} claims fail beyond both ends")
