"""Briso-Montiano, "Implementación de un switch ARP-Path basado en el lenguaje P4"."""

from functools import partial
from pathlib import Path

from tools.papers.claims import Cause, Claim, Experiment, Mark, Trial, Variation, agrees, functional, too_high, too_low
from tools.papers.figures import listed, span
from tools.papers.lab import Lab, table
from tools.papers.tolerances import COMPARABLE, Finding

SOURCE = "Briso-Montiano, *Implementación de un switch ARP-Path basado en el lenguaje P4*"
FCS_BYTES = 4
CLASSES = [(size_class, workload) for size_class in ("elephants", "rabbits", "mice")
           for workload in ("web-search", "data-mining")]
# Every other claim is expected to agree.
MISSES = {("elephants", "web-search", "short"): too_high(1.25),
          ("mice", "web-search", "full"): too_low(0.796, 1),
          ("mice", "data-mining", "default"): too_high(1.05, 1.21)}
CAUSES = {("elephants", "web-search"): Cause("two seeds of 150 s have too few elephants to decide this."),
          ("mice", "web-search"): Cause("an entry that has not expired keeps its port when that path becomes busy."),
          ("mice", "data-mining"): Cause("five seeds of 600 s are too few. The claim agrees at the thesis's size.")}
ONE_LOAD = ["traffic.1.sizes=web-search", "traffic.1.load=0.04", "plot="]
FATES = {"1 SYN from outside": "dropped", "2 UDP from outside": "dropped", "3 DNS": "delivered", "4 HTTP": "delivered",
         "5 SYN from inside": "controller", "5 its answer": "delivered", "6 SYN from a branch": "delivered",
         "7 SYN to a branch": "delivered", "8 UDP from a branch": "delivered", "9 UDP to a branch": "delivered",
         "10 spoofed ping": "dropped"}


def against_ecmp(size_class: str, workload: str, lab: Lab) -> Finding:
    study = lab.sweep("07-leaf-spine")
    group = f"size_classes.{size_class}."

    def missing(scheme: str) -> str:
        flows, completed = (study.total(group + figure, scheme, workload) for figure in ("flows", "completed"))
        return f"{flows - completed:,} of {flows:,}"

    ratios = [study.of(group + "mean_throughput_bps", "arp-path", workload, load)
              .over(study.of(group + "mean_throughput_bps", "ecmp", workload, load))
              for load in study.values("traffic.1.load")]
    return Finding(f"{span(ratios, '%')} (unfinished: {missing('arp-path')} and {missing('ecmp')})", ratios)


def leaf_spine_plots(lab: Lab) -> dict[str, Path]:
    return {claim.what: lab.sweep("07-leaf-spine").plot(f"plot-{i}") for i, claim in enumerate(THROUGHPUTS, 1)}


def throughput(size_class: str, workload: str) -> Claim:
    expected = {size: MISSES.get((size_class, workload, size), agrees()) for size in ("short", "default", "full")}
    return Claim(f"{size_class.capitalize()}, {workload}", "Comparable", COMPARABLE,
                 partial(against_ecmp, size_class, workload), Mark.EMERGENT, "", expected,
                 CAUSES.get((size_class, workload)))


THROUGHPUTS = [throughput(*each) for each in CLASSES]
LEAF_SPINE = Experiment(
    7, "ARP-Path against ECMP on a leaf-spine",
    "Each row gives the mean throughput of flows under ARP-Path as a share of that under ECMP, as a range over three "
    "loads. Flows that had not finished at the end are missing from both means, which makes both too high. Their "
    "numbers are in brackets, first for ARP-Path and then for ECMP.\n\n"
    "ARP-Path follows the thesis's own rules here, which are not Weft's defaults. An entry keeps its port until it "
    "expires, an entry that no frame uses ends with its lock, and repair is by Path_Fail.\n\n"
    "The thesis has ten runs of 1,800 s with 800 s of warm-up. It also plots its P4 prototype, which reorders packets "
    "and falls behind. Weft does not model that prototype.",
    THROUGHPUTS, leaf_spine_plots,
    [Variation("The thesis does not give the length of its queues, and Weft's 100 frames are only a round number. "
               "These runs are of Web Search at the middle load, with a shorter and a longer queue.",
               "`topology.queue`",
               [Trial(f"`{queue}`", [f"topology.queue={queue}", *ONE_LOAD]) for queue in ("20p", "300p")],
               THROUGHPUTS[::2])],
    {"default": ["duration=600s", "warmup=200s", "sweep.seed={from=1,to=5}"],
     "short": ["duration=150s", "warmup=20s", "sweep.seed=[1,2]", "traffic.1.load=0.04"]})


def fate(name: str, lab: Lab) -> str:
    packet = next(row for row in table(lab.run("08-access-list") / "packets.csv") if row["name"] == name)
    return "controller" if packet["asked_controller"] == "true" else packet["fate"]


def ping_sizes(lab: Lab) -> str:
    links = {(link["from"], link["to"]): link for link in table(lab.run("09-telemetry") / "links.csv")}
    path = ["h1", "s1", "s2", "s3", "s4", "h4"]
    return listed(int(links[hop]["data_bytes"]) - FCS_BYTES for hop in zip(path, path[1:]))


EXPERIMENTS = [
    LEAF_SPINE,
    Experiment(8, "Ten packets against the access list", "The fifth opens a connection, whose answer is then let in.",
               [functional(name, published, partial(fate, name)) for name, published in FATES.items()]),
    Experiment(9, "Telemetry along a path", "One ping crosses four switches.",
               [functional("Its bytes on each link", "98, 115, 129, 143, 98", ping_sizes)])]
