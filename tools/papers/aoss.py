"""Álvarez Horcajo, "Desarrollo de un Switch híbrido Open Flow/All Path"."""

import statistics
from collections import defaultdict
from functools import partial
from typing import Optional

from tools.papers.claims import (Cause, Claim, Expected, Experiment, Mark, Trial, Variation, agrees, too_high, too_low,
                                 values_of)
from tools.papers.figures import Seeds
from tools.papers.findings import less, more, plain
from tools.papers.lab import Lab, Row, Study, table
from tools.papers.tolerances import EQUAL, Direction, Finding, Outcome, about, count, share

SOURCE = "Álvarez Horcajo, *Desarrollo de un Switch híbrido Open Flow/All Path*"
FREE_CONTROLLER = Trial("`0s`, and no `service_time`", ["controller.delay=0s", "controller.service_time=0s"])
CONTROLLER_DELAYS = [FREE_CONTROLLER, *values_of("controller.delay", "0s", "100us", "300us", "1ms", "10ms")]
NEEDS_TIME = "It holds only if the controller has some delay."
ROUND_CONTROLLER = ("The thesis gives no figures for its controller. Weft's is 1 ms away and takes 0.1 ms for a "
                    "message. Both are round numbers, and not measurements.")


def controller_work(figure: str, unit: str, lab: Lab) -> Finding:
    study = lab.sweep("01-controller-load")
    return less(study.of(figure, "hybrid"), study.of(figure, "sdn-learning"), unit)


MESSAGES = Claim("Messages, hybrid against a learning controller", "Fewer", Direction(),
                 partial(controller_work, "control.messages", ""), expected=agrees(0.957))
BUSY = Claim("The controller's time", "Up to 90% less", share(0.9), partial(controller_work, "control.busy_s", "ms"),
             expected=too_high(0.949),
             cause=Cause("the thesis's controller has more routine work than Weft's. The table below shows that the "
                         "rate of probes alone can move the saving across the tolerance."))
CONTROLLER_LOAD = Experiment(
    1, "The controller's load",
    "The network is VL2 with 16 hosts, and there are 120 flows. Every message costs the controller the same time.",
    [MESSAGES, BUSY],
    lambda lab: {"Messages": lab.sweep("01-controller-load").plot("control-messages-by-scheme"),
                 "Busy time": lab.sweep("01-controller-load").plot("control-busy-by-scheme")},
    [Variation("Both controllers probe each link once a second. That is a round number, and not a measurement.",
               "`controller.lldp_interval`", values_of("controller.lldp_interval", "0.25s", "0.5s", "1s", "2s"),
               [MESSAGES, BUSY])])


def setup_time(study: Study, *labels: str) -> Seeds:
    """A seed has no figure if one of its flows was never set up, for a mean of the others would be too low."""
    def mean(row: Row) -> Optional[float]:
        times = [flow["setup_s"] for flow in table(study.run(row) / "flows.csv")]
        return statistics.mean(map(float, times)) if all(times) else None

    return study.by_seed(mean, *labels)


def setup_savings(lab: Lab) -> list[Seeds]:
    """The least comes first."""
    study = lab.sweep("02-setup")
    return sorted((setup_time(study, "hybrid").below(setup_time(study, control))
                   for control in study.values("control") if control != "hybrid"), key=lambda each: each.mean)


def reactive_setup(lab: Lab) -> Finding:
    study = lab.sweep("02-setup")
    return more(setup_time(study, "reactive, congruent"), setup_time(study, "proactive, congruent"), "ms")


def setup_by_hops(lab: Lab) -> Finding:
    study = lab.sweep("02-setup-by-hops")
    return more(setup_time(study, "reactive, congruent", "5"), setup_time(study, "reactive, congruent", "1"), "ms")


def disjoint_setup(lab: Lab) -> Finding:
    study = lab.sweep("02-setup")
    return less(setup_time(study, "reactive, disjoint"), setup_time(study, "reactive, congruent"), "ms")


FAR_CONTROLLER = "the thesis's controller is nearer than Weft's. The table below shows how much its distance matters."
SAVING = Claim("The time that the hybrid saves over the four controllers", "It is faster", Direction(),
               lambda lab: plain(setup_savings(lab), "%"), Mark.INPUT, NEEDS_TIME, agrees(0.965, 0.993))
LEAST_SAVING = Claim("The least saving", "50%", share(0.5), lambda lab: plain(setup_savings(lab)[:1], "%"),
                     expected=too_high(0.965), cause=Cause(FAR_CONTROLLER))
GREATEST_SAVING = Claim("The greatest saving", "95%", share(0.95), lambda lab: plain(setup_savings(lab)[-1:], "%"),
                        expected=too_high(0.993), cause=Cause(FAR_CONTROLLER))
REACTIVE = Claim("Reactive against proactive", "Slower", Direction(), reactive_setup, expected=agrees(3.7))
BY_HOPS = Claim("Reactive, over five switches against one", "Slower", Direction(), setup_by_hops,
                expected=agrees(1.32))
SETUP = Experiment(
    2, "The time to set up a flow",
    "The network and the pairs are those of experiment 1. The time includes ARP, which every controller answers. The "
    "thesis finds the hybrid's time 50 to 95% lower, depending on the controller.",
    [SAVING, LEAST_SAVING, GREATEST_SAVING, REACTIVE, BY_HOPS,
     Claim("Disjoint against congruent paths", "Faster", Direction(), disjoint_setup,
           expected=Expected(Outcome.UNCLEAR),
           cause=Cause("Weft's `disjoint` changes only the way back, which a flow's first packet does not take."))],
    lambda lab: {"Set-up time by switches": lab.sweep("02-setup-by-hops").plot("plot-1"),
                 "Distribution of set-up time": lab.sweep("02-setup").plot("plot-1")},
    [Variation(ROUND_CONTROLLER, "`controller.delay`", CONTROLLER_DELAYS,
               [SAVING, LEAST_SAVING, GREATEST_SAVING, REACTIVE, BY_HOPS])])


def paths_of_a_flow(lab: Lab) -> Finding:
    paths = defaultdict(set)
    for flow in lab.sweep("03-path-diversity").flows():
        if "core" in flow["path"]:
            paths[flow["id"]].add(flow["path"])
    counts = [len(each) for each in paths.values()]
    if not counts:
        return Finding("none")
    mean = statistics.mean(counts)
    return Finding(f"{mean:.1f}, from {min(counts)} to {max(counts)} over {len(counts)} flows", [Seeds.single(mean)])


PATH_DIVERSITY = Experiment(
    3, "Different paths for the same flow",
    "The same flows run five times. Each flow that crosses the core has eight shortest paths. The thesis lists six "
    "such flows, which took 4, 4, 5, 4, 5 and 2 different paths.",
    [Claim("Paths of a flow, on average", "4", about(4), paths_of_a_flow)])


def throughput_ratios(rival: str, lab: Lab) -> list[Seeds]:
    study = lab.sweep("04-many-to-one")
    return [study.of("throughput_bps", "hybrid", rate).over(study.of("throughput_bps", rival, rate))
            for rate in study.values("traffic.1.rate")]


def greatest_gain(rival: str, lab: Lab) -> Finding:
    ratio = max(throughput_ratios(rival, lab), key=lambda each: each.mean)
    return plain([ratio.paired(ratio, lambda a, _: a - 1)], "%")


def hybrid_and_stp(label: str, settings: str) -> list[str]:
    return [f'sweep.paths=[{{label="hybrid",forwarding.scheme="hybrid"}},'
            f'{{label="{label}",forwarding.scheme="stp",{settings}}}]']


OWN_RECEIVERS = ["topology.hosts_per_switch=8", "traffic.1.pattern=", "traffic.1.to=", "traffic.1.gap=",
                 "traffic.1.file=examples/papers/04-own-receivers.csv"]
CENTRE, CORNER = "STP, root in the centre", "STP, root at the receiver"
OVER_STP = Claim("Its greatest gain over STP", "Up to 93%", about(0.93, "%"),
                 partial(greatest_gain, CENTRE), Mark.INPUT,
                 "The thesis does not give the root, and we put it in the centre.")
MANY_TO_ONE = Experiment(
    4, "Many to one on a partial mesh",
    "Our copy of the thesis lacks the picture of its mesh. Here eight streams cross a grid of 3 by 3 to a corner, at "
    "four rates. The corner has two links of 100 Mb/s, so on this grid no scheme can gain more than 100%.",
    [Claim("The hybrid's throughput, as a share of that of shortest paths", "Practically equal", EQUAL,
           lambda lab: plain(throughput_ratios("shortest paths", lab), "%"), expected=too_low(0.84, 1),
           cause=Cause("ARP-Path keeps one path to each host. Streams that meet stay together, and so they fill one "
                       "link before the other.",
                       Trial("When each stream has a receiver of its own in the corner", OWN_RECEIVERS))),
     OVER_STP,
     Claim("The same, with the root at the receiver", "Up to 93%", about(0.93, "%"), partial(greatest_gain, CORNER),
           expected=too_low(0.086),
           cause=Cause("this tree uses both links of the corner.",
                       Trial("When a high cost keeps one of them out of the tree", hybrid_and_stp(
                           CORNER, 'forwarding.stp.priorities.s1=4096,topology.overrides=[["s1","s4",{cost=200000000}]]'
                       ))))],
    lambda lab: {"Throughput against the streams' rate": lab.sweep("04-many-to-one").plot("plot-1")},
    [Variation("The switches are numbered row by row. The receiver is at `s1`, and the centre is `s5`.", "STP's root",
               [Trial(f"`{root}`", hybrid_and_stp(CENTRE, f"forwarding.stp.priorities.{root}=4096"))
                for root in ("s1", "s2", "s5", "s9")],
               [OVER_STP])])


def on_the_ring(lab: Lab, figure: str, repair: str) -> list[Seeds]:
    study = lab.sweep("05-ring-repair")
    return [study.of(figure, repair, rate) for rate in study.values("traffic.1.rate")]


def repair_saving(lab: Lab) -> Finding:
    local, central = (on_the_ring(lab, "events.recovery_s", repair) for repair in ("distributed", "controller"))
    savings = [a.below(b) for a, b in zip(local, central)]
    return plain(savings, "%")


def repair_gap(lab: Lab) -> Finding:
    local, central = (on_the_ring(lab, "events.recovery_s", repair) for repair in ("distributed", "controller"))
    first, last = (central[i].paired(local[i], lambda a, b: a - b) for i in (0, -1))
    return less(last, first, "ms")


def repair_work(lab: Lab) -> Finding:
    busy = on_the_ring(lab, "control.busy_s", "controller")
    return more(busy[-1], busy[0], "ms")


DISTRIBUTED = Claim("The time that distributed repair saves over central", "It is faster", Direction(), repair_saving,
                    Mark.INPUT, NEEDS_TIME, agrees(0.552, 0.667))
REPAIR_WORK = Claim("The controller's time, at 80 against 10 Mb/s", "It grows", Direction(), repair_work, Mark.INPUT,
                    NEEDS_TIME, agrees(2.23))
RING_REPAIR = Experiment(
    5, "Repair on a ring",
    "One stream runs at five rates, from 10 to 80 Mb/s. The thesis gives neither the size of its ring nor the rate of "
    "its links. Here the ring has six links of 100 Mb/s.",
    [DISTRIBUTED,
     Claim("The gap between the two, at 80 against 10 Mb/s", "It closes", Direction(), repair_gap,
           expected=Expected(Outcome.REVERSED, [-0.0438]),
           cause=Cause("the thesis's software switches have queues at 80 Mb/s. Here a stream below the rate of its "
                       "links builds none.")),
     REPAIR_WORK,
     Claim("The controller's time under distributed repair", "None", count(0, "ms"),
           lambda lab: plain(on_the_ring(lab, "control.busy_s", "distributed"), "ms"), Mark.FUNCTION)],
    lambda lab: {"Recovery time": lab.sweep("05-ring-repair").plot("recovery-by-rate"),
                 "The controller's time": lab.sweep("05-ring-repair").plot("control-busy-by-rate")},
    [Variation(ROUND_CONTROLLER, "`controller.delay`", CONTROLLER_DELAYS, [DISTRIBUTED, REPAIR_WORK])])

EXPERIMENTS = [CONTROLLER_LOAD, SETUP, PATH_DIVERSITY, MANY_TO_ONE, RING_REPAIR]
