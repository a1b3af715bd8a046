"""The thesis behind Ramos, Martinello and Rothenberg, "SlickFlow"."""

from tools.papers.claims import Claim, Section
from tools.papers.figures import listed, span
from tools.papers.lab import Lab

SOURCE = ("The thesis behind Ramos, Martinello and Rothenberg, *SlickFlow: Resilient source routing in Data Center "
          "Networks unlocked by OpenFlow*")
# By alternatives a hop; then for 16, 32, 64 and 128 ports, the diameters 5, 7 and 9.
HEADER_BITS = {0: [20, 28, 36, 25, 35, 45, 30, 42, 54, 35, 49, 63],
               1: [80, 140, 216, 95, 168, 261, 110, 196, 306, 125, 224, 351],
               2: [120, 224, 360, 145, 273, 441, 170, 322, 522, 195, 371, 603]}
RECOVERY = "events.recovery_s"


def header_tables(lab: Lab) -> list[Claim]:
    study = lab.sweep("10-header-tables")
    claims = []
    for alternatives, published in HEADER_BITS.items():
        scheme = "slickflow" if alternatives else "encoded-path"
        runs = [study.runs(ports, diameter, str(max(alternatives, 1)))[0]
                for ports in study.values("ports") for diameter in study.values("diameter")]
        bits = [lab.analyze(run)[scheme]["thesis"]["header_bits"] for run in runs]
        claims.append(Claim(f"The table for `{scheme}`" + (f", alternatives = {alternatives}" if alternatives else ""),
                            listed(published), listed(bits), bits == published,
                            calibrated="the thesis's own way of counting"))
    return claims


def header_sizes(lab: Lab) -> Section:
    claims = header_tables(lab)
    study = lab.sweep("10-header-sizes")
    plain, slick = ({network: study.of("scheme_figures.max_header_bits", scheme, network).mean
                     for network in study.values("network")} for scheme in ("encoded-path", "slickflow"))
    claims += [
        Claim("`encoded-path` in DCell2", "33 bits, the most", f"{plain['DCell2']:g} bits",
              plain["DCell2"] == max(plain.values()) == 33),
        Claim("`slickflow` in BCube1", "84 bits, the fewest", f"{slick['BCube1']:g} bits",
              slick["BCube1"] == min(slick.values()),
              differs="the thesis takes each way round to be as short as the path, and its lengths have 4 bits, not 8"),
        Claim("`slickflow` in DCell2", "The most, about 3 times BCube1",
              f"{slick['DCell2']:g} bits, {slick['DCell2'] / slick['BCube1']:.1f} times",
              slick["DCell2"] == max(slick.values()))]
    return Section(
        "10. Header sizes",
        "The tables are for 16, 32, 64 and 128 ports, each at diameters 5, 7 and 9, from `weft analyze`. The other "
        "rows and the plot are of the longest route that the controller gave to 100 random pairs, in a shim header.",
        claims, {"The longest route in five networks": study.plot("plot-1")})


def restoration(lab: Lab) -> Section:
    study, by_topology = lab.sweep("11-restoration"), lab.sweep("11-restoration-by-topology")
    precomputed, computed = (study.of(RECOVERY, kind, "1") for kind in ("precomputed", "computed"))
    several = study.of(RECOVERY, "computed", "5")
    networks = [by_topology.of(RECOVERY, "precomputed", network) for network in by_topology.values("network")]
    times = [each.mean for each in networks]
    return Section(
        "11. Restoration by the controller",
        "A stream of 10 Mb/s, so times are no finer than its 1.2 ms between packets. A seed whose failures cut the "
        "pair off altogether is left out.",
        [Claim("With a precomputed path", "23 ms", precomputed.show("ms"), abs(precomputed.mean / 0.023 - 1) < 0.2,
               calibrated="`controller.delay` is half of 23 ms"),
         Claim("With a computed path", "100 ms", computed.show("ms"), abs(computed.mean / 0.1 - 1) < 0.2,
               calibrated="`compute_time` is the other 77 ms"),
         Claim("Computed, after five failures against one", "Much longer",
               f"{several.show('ms')} against {computed.show('ms')}", several.mean > 1.5 * computed.mean,
               differs="the prototype computes again for each failure; here the controller has heard of them all "
               "before it starts"),
         Claim("In fat-tree, BCube and DCell", "Much the same", listed(each.show("ms") for each in networks),
               max(times) < 1.2 * min(times), calibrated="the same `controller.delay`, which is nearly all of it")],
        {"By the number of failures": study.plot("recovery-by-failures"),
         "By topology": by_topology.plot("recovery-by-network")})


def link_load(lab: Lab) -> Section:
    study = lab.sweep("12-link-load")
    matrices = study.values("matrix")
    idle = study.of("links.idle_share", "stp", "all to all")
    claims = [Claim("Links that STP leaves idle", "60%", idle.show("%"), abs(idle.mean - 0.6) < 0.05)]
    for matrix in matrices:
        tree, paths = (study.of("links.fairness", scheme, matrix) for scheme in ("stp", "encoded-path"))
        claims.append(Claim(f"Jain's index of link load, {matrix}", "Random paths are more even than STP",
                            f"{paths.show()} against {tree.show()}", paths.mean > tree.mean))
    return Section("12. Link load", "TCP on a fat-tree of k=4. The links are those between switches.", claims,
                   {matrix.capitalize(): study.plot(f"plot-{i}") for i, matrix in enumerate(matrices, 1)})


def table_entries(lab: Lab) -> Section:
    study = lab.sweep("13-table-entries")
    ports = {"2880": 24, "23040": 96, "103680": 144}
    claims = []
    for hosts in study.values("hosts_in_all"):
        entries = study.of("scheme_figures.max_core_entries", hosts)
        claims.append(Claim(f"The fullest switch of the core, {int(hosts):,} hosts", f"{ports[hosts]}, one a neighbour",
                            entries.show(), entries.mean == ports[hosts]))
    edge = lab.analyze(study.runs()[0], "traffic=")["encoded-path"]["edge_entries"]
    claims.append(Claim("An edge switch, if each of its 20 hosts talks with five", "120", f"{edge:g}", edge == 120,
                        differs="the last switch restores the source address too, so it has an entry for each pair"))
    return Section("13. Table entries", "Encoded Paths on VL2. Each switch also has three entries that bring frames "
                   "to the controller. The last row is from `weft analyze`.", claims)


def recovery(lab: Lab) -> Section:
    study = lab.sweep("14-recovery")
    local, central = ([study.of(RECOVERY, scheme, network) for network in study.values("network")]
                      for scheme in ("slickflow", "encoded-path"))
    longer = [b.above(a) for a, b in zip(local, central)]
    return Section(
        "14. Recovery from the header",
        "A stream of 10 Mb/s and one cut. Each range is over fat-tree, BCube and DCell.",
        [Claim("SlickFlow", "About 10 ms", span(local, "ms"), all(abs(each.mean / 0.01 - 1) < 0.2 for each in local),
               calibrated="`topology.detection` is 10 ms"),
         Claim("Restoration by the controller", "Slower", span(central, "ms"), all(each.mean > 0 for each in longer)),
         Claim("By how much", "150%", span(longer, "%"), all(each.mean > 1 for each in longer),
               differs="the difference is a round trip to the controller, which is 2 ms by default and would have to "
               "be 15")],
        {"Recovery time": study.plot("recovery-by-network")})


def transactions(lab: Lab) -> Section:
    study = lab.sweep("15-transactions")
    plain, encoded, slick = ([study.of("flows.mean_transactions_per_s", scheme, switches)
                              for switches in study.values("switches")]
                             for scheme in ("sdn-proactive", "encoded-path", "slickflow"))
    of_labels = [a.below(b) for a, b in zip(encoded, plain)]
    of_alternatives = [a.below(b) for a, b in zip(slick, encoded)]
    return Section(
        "15. Requests and responses along a line", "One byte each way, over two to eight switches.",
        [Claim("Encoded Paths against plain forwarding", "Very close", span(of_labels, "%") + " fewer",
               all(abs(each.mean) < 0.05 for each in of_labels)),
         Claim("SlickFlow against Encoded Paths", "About 5% fewer", span(of_alternatives, "%") + " fewer",
               all(each.mean > 0.025 for each in of_alternatives),
               differs="the 5% is the prototype's processor time; here every scheme has the same `switch_delay`")],
        {"Transactions a second": study.plot("plot-1")})


EXPERIMENTS = [header_sizes, restoration, link_load, table_entries, recovery, transactions]
