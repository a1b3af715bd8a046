"""Scotti, "Balanceamento de Tráfego em LANs Ethernet usando uma abordagem SDN/Openflow"."""

from tools.papers.claims import Claim, Section
from tools.papers.lab import Lab

SOURCE = "Scotti, *Balanceamento de Tráfego em LANs Ethernet usando uma abordagem SDN/Openflow*"


def four_networks(lab: Lab) -> Section:
    study = lab.sweep("06-virtual-mac")
    claims = []
    for network in study.values("network"):
        answered, sent, idle = (study.of(figure, network)
                                for figure in ("flows.completed", "flows.total", "links.idle_share"))
        claims.append(Claim(network.capitalize(), "All pairs connect, and every link is used",
                            f"{answered.show()} of {sent.show()} pings answered; {idle.show('%')} of links idle",
                            answered == sent and idle.mean == 0))
    return Section("6. A tree for each host", "Every host pings every other. The trees are discovered, not typed in.",
                   claims)


EXPERIMENTS = [four_networks]
