"""The thesis behind Ramos, Martinello and Rothenberg, "SlickFlow"."""

from collections.abc import Callable, Iterable
from functools import partial

from tools.papers.claims import (Cause, Claim, Expected, Experiment, Mark, Trial, Variation, agrees, functional,
                                 too_high, too_low, values_of)
from tools.papers.figures import Seeds, listed, markdown_table
from tools.papers.findings import more, plain
from tools.papers.lab import Lab
from tools.papers.tolerances import EQUAL, Direction, Finding, Outcome, Text, about, count, share

SOURCE = ("The thesis behind Ramos, Martinello and Rothenberg, *SlickFlow: Resilient source routing in Data Center "
          "Networks unlocked by OpenFlow*")
# By alternatives a hop; then for 16, 32, 64 and 128 ports, the diameters 5, 7 and 9.
HEADER_BITS = {0: [20, 28, 36, 25, 35, 45, 30, 42, 54, 35, 49, 63],
               1: [80, 140, 216, 95, 168, 261, 110, 196, 306, 125, 224, 351],
               2: [120, 224, 360, 145, 273, 441, 170, 322, 522, 195, 371, 603]}
# By the hosts of a network: the ports of an aggregation switch, and of a core switch.
VL2_PORTS = {2880: (24, 24), 23040: (48, 96), 103680: (144, 144)}
# Table 3 of the thesis: for each kind of switch, its entries in those three networks.
TIERS = ("ToR", "aggregation", "core")
BY_PORTS = ((120, 120, 120), (24, 48, 144), (24, 96, 144))
STATE = {"vlb": ("VL2", ((200, 1292, 5420), (180, 1272, 5400), (180, 1272, 5400))), "portland": ("PortLand", BY_PORTS),
         "sibf": ("SiBF", BY_PORTS), "encoded-path": ("Encoded Paths", BY_PORTS)}
RECOVERY = "events.recovery_s"


def header_table(alternatives: int, lab: Lab) -> str:
    study = lab.sweep("10-header-tables")
    runs = [study.runs(ports, diameter, str(max(alternatives, 1)))[0]
            for ports in study.values("ports") for diameter in study.values("diameter")]
    return listed(lab.analyze(run)["slickflow" if alternatives else "encoded-path"]["thesis"]["header_bits"]
                  for run in runs)


def longest_routes(scheme: str, lab: Lab) -> dict[str, Seeds]:
    study = lab.sweep("10-header-sizes")
    return {network: study.of("scheme_figures.max_header_bits", scheme, network) for network in study.values("network")}


def header_bits(scheme: str, network: str, lab: Lab) -> Finding:
    return plain([longest_routes(scheme, lab)[network]], "bits")


def header_rank(scheme: str, network: str, lab: Lab) -> Finding:
    routes = longest_routes(scheme, lab)
    return plain([Seeds.single(1 + sum(each.mean < routes[network].mean for each in routes.values()))])


def header_ratio(lab: Lab) -> Finding:
    routes = longest_routes("slickflow", lab)
    return plain([routes["DCell2"].over(routes["BCube1"])])


LONGER_WAYS = Cause("the thesis takes each alternative to be as short as the path. Its lengths also have 4 bits, "
                    "where the shim's have 8.")
DCELL_BITS = Claim("`encoded-path` in DCell2", "33 bits", count(33, "bits"),
                   partial(header_bits, "encoded-path", "DCell2"), Mark.INPUT,
                   "The scenario sets `label_bits` to the fewest that name every port, as the thesis does.")
DCELL_RANK = Claim("Its rank among the five networks, from the shortest", "The longest", count(5),
                   partial(header_rank, "encoded-path", "DCell2"))
HEADER_SIZES = Experiment(
    10, "Header sizes",
    "The first three rows check that `weft analyze` has the thesis's formula. They are for 16, 32, 64 and 128 ports, "
    "each at diameters 5, 7 and 9. The other rows and the plot show the longest route that the controller gave to 100 "
    "random pairs, in a shim header.",
    [*(functional(f"The table for `slickflow`, alternatives = {alternatives}" if alternatives else
                  "The table for `encoded-path`", listed(bits), partial(header_table, alternatives))
       for alternatives, bits in HEADER_BITS.items()),
     DCELL_BITS, DCELL_RANK,
     Claim("`slickflow` in BCube1", "84 bits", count(84, "bits"), partial(header_bits, "slickflow", "BCube1"),
           expected=too_high(164), cause=LONGER_WAYS),
     Claim("Its rank, from the shortest", "The shortest", count(1), partial(header_rank, "slickflow", "BCube1"),
           expected=too_high(2), cause=LONGER_WAYS),
     Claim("`slickflow` in DCell2, as a multiple of BCube1", "About 3", about(3), header_ratio,
           expected=too_low(2.31), cause=LONGER_WAYS)],
    lambda lab: {"The longest route in five networks": lab.sweep("10-header-sizes").plot("plot-1")},
    [Variation("A switch of DCell2 has 7 ports, so a label needs at least 3 bits. Weft's default is 8.", "`label_bits`",
               [Trial(f"`{bits}`", ["forwarding.scheme=encoded-path",
                                    'sweep.network=[{label="DCell2",topology={kind="dcell",n=7,level=2},'
                                    f"forwarding.encoded-path.label_bits={bits}}}]"]) for bits in (3, 4, 8)],
               [DCELL_BITS])])


def restoration_time(kind: str, lab: Lab) -> Finding:
    return plain([lab.sweep("11-restoration").of(RECOVERY, kind, "1")], "ms")


def after_five_failures(lab: Lab) -> Finding:
    study = lab.sweep("11-restoration")
    return more(study.of(RECOVERY, "computed", "5"), study.of(RECOVERY, "computed", "1"), "ms")


def against_fat_tree(lab: Lab) -> Finding:
    study = lab.sweep("11-restoration-by-topology")
    fat_tree, *others = (study.of(RECOVERY, "precomputed", network) for network in ("fat-tree", "BCube", "DCell"))
    return plain([each.over(fat_tree) for each in others], "%")


BY_TOPOLOGY = Claim("BCube and DCell, as a share of the fat-tree's time", "About equal", EQUAL, against_fat_tree,
                    Mark.CALIBRATED, "All three have the same `controller.delay`, which is nearly all of the time.")
RESTORATION = Experiment(
    11, "Restoration by the controller",
    "One stream runs at 10 Mb/s, so times are no finer than the 1.2 ms between its packets. A seed has no figure if "
    "its failures cut the pair off altogether.",
    [Claim("With a precomputed path", "23 ms", about(0.023, "ms"), partial(restoration_time, "precomputed"),
           Mark.CALIBRATED, "`controller.delay` is half of the 23 ms."),
     Claim("With a computed path", "100 ms", about(0.1, "ms"), partial(restoration_time, "computed"),
           Mark.CALIBRATED, "`compute_time` is the other 77 ms."),
     Claim("Computed, after five failures against one", "Longer", Direction(), after_five_failures,
           expected=Expected(Outcome.UNCLEAR),
           cause=Cause("the prototype computes again for each failure. Here the controller has heard of them all "
                       "before it starts.")),
     BY_TOPOLOGY],
    lambda lab: {"By the number of failures": lab.sweep("11-restoration").plot("recovery-by-failures"),
                 "By topology": lab.sweep("11-restoration-by-topology").plot("recovery-by-network")})

MATRICES = {"all to all": agrees(1.7), "one to all": agrees(1.16), "all to one": agrees(1.14), "random": agrees(1.42)}


def idle_links(lab: Lab) -> Finding:
    return plain([lab.sweep("12-link-load").of("links.idle_share", "stp", matrix) for matrix in MATRICES], "%")


def evenness(matrix: str, lab: Lab) -> Finding:
    study = lab.sweep("12-link-load")
    return more(study.of("links.fairness", "encoded-path", matrix), study.of("links.fairness", "stp", matrix))


LINK_LOAD = Experiment(
    12, "Link load", "TCP flows cross a fat-tree with k=4. Only the links between switches are counted.",
    [Claim("Links that STP leaves idle, over the four traffic matrices", "60%", share(0.6), idle_links),
     *(Claim(f"Jain's index of link load, {matrix}", "Higher for random paths than for STP", Direction(),
             partial(evenness, matrix), expected=expected) for matrix, expected in MATRICES.items())],
    lambda lab: {matrix.capitalize(): lab.sweep("12-link-load").plot(f"plot-{i}")
                 for i, matrix in enumerate(MATRICES, 1)})


def core_entries(hosts: int, lab: Lab) -> Finding:
    return plain([lab.sweep("13-table-entries").of("scheme_figures.max_core_entries", str(hosts))])


def edge_entries(lab: Lab) -> Finding:
    analysis = lab.analyze(lab.sweep("13-table-entries").runs()[0], "traffic=")
    return plain([Seeds.single(analysis["encoded-path"]["edge_entries"])])


def more_ports(of_agg: int, of_core: int) -> list[str]:
    networks = ",".join(f"{{label={hosts},topology={{agg_ports={agg + of_agg},core_ports={core + of_core}}}}}"
                        for hosts, (agg, core) in VL2_PORTS.items())
    return [f"sweep.hosts_in_all=[{networks}]"]


def state_of(scheme: str, tier: int, lab: Lab) -> list[int]:
    """For each size of network, with no traffic and with dynamic ARP, as in the thesis."""
    study = lab.sweep("13-table-entries")
    return [lab.analyze(study.runs(str(hosts))[0], "traffic=", "hosts.arp=dynamic")[scheme]["entries_by_tier"][tier]
            for hosts in VL2_PORTS]


def state_name(scheme: str, tiers: list[int]) -> str:
    return f"{STATE[scheme][0]}: {' and '.join(TIERS[tier] for tier in tiers)} switches"


def whole_state(scheme: str, tiers: list[int]) -> Claim:
    def text(entries: Callable[[int], Iterable[int]]) -> str:
        return "; ".join(listed(entries(tier)) for tier in tiers)

    published = text(lambda tier: STATE[scheme][1][tier])
    return Claim(state_name(scheme, tiers), published, Text(published),
                 lambda lab: Finding(text(lambda tier: state_of(scheme, tier, lab))), Mark.INPUT,
                 "It follows from the numbers of ports.")


def missed_state(scheme: str, tiers: list[int], expected: Expected, cause: str) -> Claim:
    """In the smallest network, where the tiers have the same published count."""
    published = STATE[scheme][1][tiers[0]][0]
    return Claim(state_name(scheme, tiers) + ", 2,880 hosts", str(published), count(published),
                 lambda lab: plain([Seeds.single(state_of(scheme, tier, lab)[0]) for tier in tiers]),
                 expected=expected, cause=Cause(cause))


def state_table(lab: Lab) -> str:
    rows = [[f"{hosts:,}", name, *(f"{state_of(scheme, tier, lab)[size]:,} ({table[tier][size]:,})"
                                   for scheme, (_, table) in STATE.items())]
            for size, hosts in enumerate(VL2_PORTS) for tier, name in enumerate(TIERS)]
    return ("The thesis's table of state, with Weft's count and in brackets the thesis's:\n\n"
            + markdown_table(["Hosts", "Switch", *(title for title, _ in STATE.values())], rows))


FABRIC_STATE = [whole_state("vlb", [1, 2]), whole_state("sibf", [1, 2]), whole_state("encoded-path", [1])]
OTHER_STATE = [
    missed_state("vlb", [0], too_high(300),
                 "the ToR keeps the directory's answers for its hosts' 100 peers. In VL2 the hosts do."),
    missed_state("portland", [0], too_low(42), "the thesis gives every ToR an entry for each flow, but PortLand needs "
                                               "only two for each host, and two prefixes."),
    missed_state("portland", [1, 2], too_low(12, 13),
                 "the thesis counts one entry for each port. A prefix with several equal ports is one entry in Weft."),
    missed_state("sibf", [0], too_high(122), "a ToR also has an entry for each of its two neighbours.")]
CORE_ENTRIES = [Claim(f"Encoded Paths: the fullest switch of the core, {hosts:,} hosts",
                      f"{ports}, one for each neighbour", count(ports), partial(core_entries, hosts), Mark.INPUT,
                      "It repeats `core_ports`.")
                for hosts, (_, ports) in VL2_PORTS.items()]
TABLE_ENTRIES = Experiment(
    13, "Table entries",
    "The network is VL2. Each switch also has three entries that bring frames to the controller, and those are "
    "not counted. The first three rows are from runs, and the others from `weft analyze`. A row with several figures "
    "has them for 2,880, 23,040 and 103,680 hosts.",
    [*CORE_ENTRIES,
     Claim("Encoded Paths: a ToR, if each of its 20 hosts talks with five", "120", count(120), edge_entries,
           expected=too_high(202),
           cause=Cause("the last switch restores the source address too, so it has an entry for each pair.")),
     *FABRIC_STATE, *OTHER_STATE],
    variations=[Variation("The count follows the ports of a core switch, and not the hosts of a rack.", "The change",
                          [Trial("None"), Trial("Half as many hosts in each rack", ["topology.hosts_per_tor=10"]),
                           Trial("Two more `core_ports`", more_ports(0, 2))],
                          CORE_ENTRIES),
                Variation("The other schemes' counts follow the ports too.", "The change",
                          [Trial("None"), Trial("Four more ports in each switch", more_ports(4, 4))], FABRIC_STATE)],
    tables=state_table)


def recovery_times(scheme: str, lab: Lab) -> list[Seeds]:
    study = lab.sweep("14-recovery")
    return [study.of(RECOVERY, scheme, network) for network in study.values("network")]


def restoration_excess(lab: Lab) -> Finding:
    return plain([central.above(local) for central, local
                  in zip(recovery_times("encoded-path", lab), recovery_times("slickflow", lab))], "%")


SLOWER = Claim("The extra time of restoration by the controller", "It is slower", Direction(), restoration_excess,
               Mark.INPUT, "It holds only if the controller has some delay.", agrees(1.99, 2.1))
HOW_MUCH_SLOWER = Claim(
    "The size of that extra time", "About 150%", about(1.5, "%"), restoration_excess,
    expected=too_high(1.99, 2.1),
    cause=Cause("the extra time is a round trip to the controller. That takes 23 ms in experiment 11, but this figure "
                "of the thesis leaves only 15 ms for it.",
                Trial("With a round trip of 15 ms", ["controller.delay=7.5ms"])))
HEADER_RECOVERY = Experiment(
    14, "Recovery from the header",
    "One link is cut under a stream of 10 Mb/s. Each range is over fat-tree, BCube and DCell. The prototype is that of "
    "experiment 11, so the controller is 11.5 ms away here too.",
    [Claim("SlickFlow", "About 10 ms", about(0.01, "ms"), lambda lab: plain(recovery_times("slickflow", lab), "ms"),
           Mark.CALIBRATED, "`topology.detection` is 10 ms."),
     SLOWER, HOW_MUCH_SLOWER],
    lambda lab: {"Recovery time": lab.sweep("14-recovery").plot("recovery-by-network")},
    [Variation("The delay to the controller decides both verdicts. Weft's default is 1 ms.", "`controller.delay`",
               values_of("controller.delay", "0s", "1ms", "5ms", "7.5ms", "11.5ms"), [SLOWER, HOW_MUCH_SLOWER])])


def transaction_rates(scheme: str, lab: Lab) -> list[Seeds]:
    study = lab.sweep("15-transactions")
    return [study.of("flows.mean_transactions_per_s", scheme, switches) for switches in study.values("switches")]


def cost_of_labels(lab: Lab) -> Finding:
    return plain([own.over(other) for own, other
                  in zip(transaction_rates("encoded-path", lab), transaction_rates("sdn-proactive", lab))], "%")


def cost_of_alternatives(lab: Lab) -> Finding:
    return plain([own.below(other) for own, other
                  in zip(transaction_rates("slickflow", lab), transaction_rates("encoded-path", lab))], "%")


def slower_switches(label: str, encoded_path: str, slickflow: str) -> Trial:
    delays = {"sdn-proactive": "0s", "encoded-path": encoded_path, "slickflow": slickflow}
    cases = ",".join(f'{{label="{scheme}",forwarding.scheme="{scheme}",topology.switch_delay="{delay}"}}'
                     for scheme, delay in delays.items())
    return Trial(label, [f"sweep.scheme=[{cases}]"])


LABELS = Claim("Encoded Paths, as a share of plain forwarding", "Very close", EQUAL, cost_of_labels, Mark.INPUT,
               "Shifting the labels takes no time here, because both have the same `switch_delay`.")
ALTERNATIVES = Claim("SlickFlow's loss against Encoded Paths", "About 5%", share(0.05), cost_of_alternatives,
                     expected=too_low(0),
                     cause=Cause("the 5% is the prototype's processor time, as the thesis says. Here every scheme has "
                                 "the same `switch_delay`."))
TRANSACTIONS = Experiment(
    15, "Requests and responses along a line",
    "Each row compares transactions a second, with one byte each way. Each range is over two to eight switches.",
    [LABELS, ALTERNATIVES],
    lambda lab: {"Transactions a second": lab.sweep("15-transactions").plot("plot-1")},
    [Variation("A plain switch takes no time in these runs. The table gives some time to the other two kinds.",
               "`switch_delay` of Encoded Paths and of SlickFlow",
               [slower_switches(f"`{a}` and `{b}`", a, b) for a, b in
                (("0s", "0s"), ("0s", "100ns"), ("100ns", "100ns"), ("1us", "1us"))],
               [LABELS, ALTERNATIVES])])

EXPERIMENTS = [HEADER_SIZES, RESTORATION, LINK_LOAD, TABLE_ENTRIES, HEADER_RECOVERY, TRANSACTIONS]
