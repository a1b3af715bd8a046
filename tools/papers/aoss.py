"""Álvarez Horcajo, "Desarrollo de un Switch híbrido Open Flow/All Path"."""

import statistics
from collections import defaultdict

from tools.papers.claims import Claim, Section
from tools.papers.figures import Seeds, span
from tools.papers.lab import Lab, table

SOURCE = "Álvarez Horcajo, *Desarrollo de un Switch híbrido Open Flow/All Path*"


def controller_load(lab: Lab) -> Section:
    study = lab.sweep("01-controller-load")
    hybrid, learning = (study.of("control.messages", scheme) for scheme in ("hybrid", "sdn-learning"))
    saved = study.of("control.busy_s", "hybrid").below(study.of("control.busy_s", "sdn-learning"))
    return Section(
        "1. The controller's load",
        "VL2 with 16 hosts and 120 flows. Every message costs the controller the same, so the second row is a ratio "
        "of the messages that it receives. Both controllers probe each link once a second.",
        [Claim("Messages, hybrid against a learning controller", "Fewer",
               f"{hybrid.show()} against {learning.show()}", hybrid.mean < learning.mean),
         Claim("The controller's time", "Up to 90% less", saved.show("%") + " less", saved.mean > 0.5)],
        {"Messages": study.plot("control-messages-by-scheme"), "Busy time": study.plot("control-busy-by-scheme")})


def setup(lab: Lab) -> Section:
    study, by_hops = lab.sweep("02-setup"), lab.sweep("02-setup-by-hops")
    time = {control: study.of("flows.mean_setup_s", control) for control in study.values("control")}
    hybrid = time.pop("hybrid")
    saved = [hybrid.below(each) for each in time.values()]
    near, far = (by_hops.of("flows.mean_setup_s", "reactive, congruent", switches) for switches in ("1", "5"))
    reactive, proactive = time["reactive, congruent"], time["proactive, congruent"]
    disjoint = time["reactive, disjoint"].below(reactive)
    return Section(
        "2. The time to set up a flow",
        "The same network and pairs. The time includes ARP, which every controller answers. The sizes of the gains "
        "follow from Weft's default controller, 1 ms away and 0.1 ms a message, for which the thesis has no figures.",
        [Claim("Hybrid against the four controllers", "50 to 95% lower", span(saved, "%") + " lower",
               all(each.mean > 0.5 for each in saved)),
         Claim("Reactive against proactive", "Slower", f"{reactive.show('ms')} against {proactive.show('ms')}",
               reactive.mean > proactive.mean),
         Claim("Reactive, over five switches against one", "Slower", f"{far.show('ms')} against {near.show('ms')}",
               far.mean > near.mean),
         Claim("Disjoint against congruent paths", "Faster", disjoint.show("%") + " faster",
               disjoint.mean > max(disjoint.margin, 0.01),
               differs="both are shortest paths, and flows that follow one another leave no queue to avoid")],
        {"Set-up time by switches": by_hops.plot("plot-1"), "Distribution of set-up time": study.plot("plot-1")})


def path_diversity(lab: Lab) -> Section:
    paths = defaultdict(set)
    for run in lab.sweep("03-path-diversity").runs():
        for flow in table(run / "flows.csv"):
            if "core" in flow["path"]:
                paths[flow["id"]].add(flow["path"])
    counts = [len(each) for each in paths.values()]
    return Section(
        "3. Different paths for the same flow",
        f"Five repeats, and the {len(counts)} flows that cross the core. Each has eight shortest paths.",
        [Claim("Paths of a flow", "2 to 5", f"{min(counts)} to {max(counts)}, {statistics.mean(counts):.1f} on average",
               min(counts) >= 2)])


def many_to_one(lab: Lab) -> Section:
    study = lab.sweep("04-many-to-one")

    def gain(rival: str) -> Seeds:
        return max((study.of("throughput_bps", "hybrid", rate).above(study.of("throughput_bps", rival, rate))
                    for rate in study.values("traffic.1.rate")), key=lambda each: abs(each.mean))

    shortest, central, rooted = map(gain, ["shortest paths", "STP, root in the centre", "STP, root at the receiver"])
    return Section(
        "4. Many to one on a partial mesh",
        "The thesis's mesh is lost. Here eight streams cross a grid of 3 by 3 to a corner that has two links of "
        "100 Mb/s, so no scheme can gain more than 100%. Each row is at the rate where the two differ most.",
        [Claim("The hybrid's gain over shortest paths", "About none", shortest.show("%"),
               abs(shortest.mean) < 0.1,
               differs="ARP-Path keeps one path to each host, so streams that meet stay together, and at middling "
               "rates they fill one link before the other"),
         Claim("Over STP with its root in the centre", "Up to 93%", central.show("%"), central.mean > 0.5),
         Claim("Over STP with its root at the receiver", "The same; the root is not given", rooted.show("%"),
               rooted.mean > 0.5, differs="that tree is made of shortest paths, and uses both links")],
        {"Throughput against the streams' rate": study.plot("plot-1")})


def ring_repair(lab: Lab) -> Section:
    study = lab.sweep("05-ring-repair")
    rates = study.values("traffic.1.rate")
    local, central = ([study.of("events.recovery_s", repair, rate) for rate in rates]
                      for repair in ("distributed", "controller"))
    first, last = (central[i].paired(local[i], lambda a, b: a - b) for i in (0, -1))
    busy = [study.of("control.busy_s", "controller", rate) for rate in rates]
    idle = [study.of("control.busy_s", "distributed", rate) for rate in rates]
    return Section(
        "5. Repair on a ring",
        "The thesis gives neither the size of its ring nor its links; here they are six of 100 Mb/s.",
        [Claim("Recovery, distributed against central", "Faster", f"{span(local, 'ms')} against {span(central, 'ms')}",
               all(a.mean < b.mean for a, b in zip(local, central))),
         Claim("The gap, at 10 and at 80 Mb/s", "It closes", f"{first.show('ms')} and {last.show('ms')}",
               last.mean < first.mean / 2,
               differs="the thesis's software switches queue at 80 Mb/s; here a stream below the line rate does not"),
         Claim("The controller's time, at 10 and at 80 Mb/s", "It grows; none if distributed",
               f"{busy[0].show('ms')} and {busy[-1].show('ms')}; {span(idle, 'ms')}",
               busy[-1].mean > busy[0].mean and not any(each.mean for each in idle))],
        {"Recovery time": study.plot("recovery-by-rate"), "The controller's time": study.plot("control-busy-by-rate")})


EXPERIMENTS = [controller_load, setup, path_diversity, many_to_one, ring_repair]
