"""Briso-Montiano, "Implementación de un switch ARP-Path basado en el lenguaje P4"."""

from functools import partial
from pathlib import Path

from tools.papers.claims import Cause, Claim, Experiment, Mark, Trial, Variation, agrees, functional, too_high
from tools.papers.figures import listed, span
from tools.papers.lab import Lab, table
from tools.papers.tolerances import COMPARABLE, Finding

SOURCE = "Briso-Montiano, *Implementación de un switch ARP-Path basado en el lenguaje P4*"
FCS_BYTES = 4
EXPECTED = {
    ("elephants", "web-search"): {"short": too_high(1.25), "default": agrees(), "full": agrees()},
    ("elephants", "data-mining"): {"short": agrees(), "default": agrees(), "full": agrees()},
    ("rabbits", "web-search"): {"short": agrees(), "default": agrees(), "full": agrees()},
    ("rabbits", "data-mining"): {"short": agrees(), "default": too_high(1.05, 1.3), "full": too_high(1.17, 1.23)},
    ("mice", "web-search"): {"short": agrees(), "default": too_high(1.12, 1.38), "full": agrees()},
    ("mice", "data-mining"): {"short": agrees(), "default": too_high(1.07, 1.45), "full": too_high(1.15, 1.35)},
}
TURNED_BY = {("rabbits", "web-search"): "A longer `topology.queue` turns it in the runs of 600 s."}
RACES = Cause("each ARP broadcast finds a path round the queues of that moment, which a hash cannot see.",
              Trial("With static ARP, where no host broadcasts", ["hosts.arp=static"]))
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
    note = TURNED_BY.get((size_class, workload), "")
    return Claim(f"{size_class.capitalize()}, {workload}", "Comparable", COMPARABLE,
                 partial(against_ecmp, size_class, workload), Mark.INPUT if note else Mark.EMERGENT, note,
                 EXPECTED[size_class, workload], RACES)


THROUGHPUTS = [throughput(*each) for each in EXPECTED]
LEAF_SPINE = Experiment(
    7, "ARP-Path against ECMP on a leaf-spine",
    "Each row gives the mean throughput of flows under ARP-Path as a share of that under ECMP, as a range over three "
    "loads. Flows that had not finished at the end are missing from both means, which makes both too high. Their "
    "numbers are in brackets, first for ARP-Path and then for ECMP.\n\n"
    "ARP-Path follows the thesis's own rules here, which are not Weft's defaults. A living entry keeps its port, an "
    "entry that no frame uses ends with its lock, and repair is by Path_Fail.\n\n"
    "The thesis has ten runs of 1,800 s with 800 s of warm-up. It also plots its P4 prototype, which reorders packets "
    "and falls behind. Weft does not model that prototype.\n\n"
    "The length of the run matters. Under Web Search at the highest load, ARP-Path leads ECMP in the shorter runs and "
    "trails it in the thesis's. Our guess is that nearly all hosts know each other by then. They stop broadcasting, "
    "and ARP-Path chooses paths only when a host broadcasts.",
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
