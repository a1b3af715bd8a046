"""Briso-Montiano, "Implementación de un switch ARP-Path basado en el lenguaje P4"."""

from pathlib import Path

from tools.papers.claims import Claim, Section
from tools.papers.figures import listed, span
from tools.papers.lab import Lab, table

SOURCE = "Briso-Montiano, *Implementación de un switch ARP-Path basado en el lenguaje P4*"
CLASSES = ["elephants", "rabbits", "mice"]
FCS_BYTES = 4
AHEAD = "ARP-Path does better, for its races go round queues that a hash cannot see"


def leaf_spine(lab: Lab) -> Section:
    study = lab.sweep("07-leaf-spine", default=["duration=600s", "warmup=200s", "sweep.seed={from=1,to=5}"],
                      short=["duration=150s", "warmup=20s", "sweep.seed=[1,2]", "traffic.1.load=0.04"])
    claims = []
    plots: dict[str, Path] = {}
    for size_class in CLASSES:
        for workload in study.values("traffic.1.sizes"):
            figure = f"size_classes.{size_class}.mean_throughput_bps"
            ratios = [study.of(figure, "arp-path", workload, load).over(study.of(figure, "ecmp", workload, load))
                      for load in study.values("traffic.1.load")]
            name = f"{size_class.capitalize()}, {workload}"
            means = [each.mean for each in ratios if each.values]
            behind, ahead = min(means) < 0.8, max(means) > 1.2
            claims.append(Claim(name, "Comparable", span(ratios, "%") + " of ECMP's", not behind and not ahead,
                                differs=AHEAD if ahead and not behind else ""))
            plots[name] = study.plot(f"plot-{len(plots) + 1}")
    return Section(
        "7. ARP-Path against ECMP on a leaf-spine",
        "The mean throughput of completed flows under ARP-Path, as a range over three loads. *Comparable* is taken "
        "as within a fifth. The thesis has ten runs of 1,800 s with 800 s of warm-up. Its third line, of the P4 "
        "prototype, falls behind because that program reorders packets, which Weft does not model.\n\n"
        "The length of the run matters. ARP-Path chooses paths only when a host broadcasts, and hosts that know each "
        "other's addresses stop doing so. Under Web Search at the highest load nearly all pairs have met before "
        "1,800 s, so ARP-Path leads ECMP in the shorter runs and trails it in the thesis's.",
        claims, plots)


def access_list(lab: Lab) -> Section:
    claims = []
    for packet in table(lab.run("08-access-list") / "packets.csv"):
        fate = "controller" if packet["asked_controller"] == "true" else packet["fate"]
        claims.append(Claim(packet["name"], packet["expected"], fate, fate == packet["expected"]))
    return Section("8. Ten packets against the access list",
                   "The fifth opens a connection, whose answer is then let in.", claims)


def telemetry(lab: Lab) -> Section:
    links = {(link["from"], link["to"]): link for link in table(lab.run("09-telemetry") / "links.csv")}
    path = ["h1", "s1", "s2", "s3", "s4", "h4"]
    sizes = [int(links[hop]["data_bytes"]) - FCS_BYTES for hop in zip(path, path[1:])]
    published = [98, 115, 129, 143, 98]
    return Section("9. Telemetry along a path", "One ping across four switches.",
                   [Claim("Its bytes on each link", listed(published), listed(sizes), sizes == published)])


EXPERIMENTS = [leaf_spine, access_list, telemetry]
