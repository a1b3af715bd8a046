"""What the comparison finds. Each sentence is a claim, with limits for each of its figures.

The limits come from trial runs with the seeds 101 and 102, which the page does not use, or from arithmetic."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tools.comparison.record import Case, Record
from tools.papers.figures import Seeds, span
from tools.papers.tolerances import Band

TCP_WHOLE, TCP_UNEVEN = Case("tcp", "whole"), Case("tcp", "uneven")
ROCE_WHOLE, ROCE_UNEVEN = Case("roce", "whole"), Case("roce", "uneven")
FAT_TREE, BCUBE, DCELL = Case("fat-tree"), Case("servers", "BCube"), Case("servers", "DCell")
TCP_CUT, ROCE_CUT = Case("failures", "TCP, carrier"), Case("failures", "RoCE, carrier")
TCP_SILENT, ROCE_SILENT = Case("failures", "TCP, silent"), Case("failures", "RoCE, silent")
TCP_MOVE, ROCE_MOVE = Case("move", "TCP"), Case("move", "RoCE")
IDLE, STREAM = Case("overhead", "idle"), Case("overhead", "stream")


@dataclass(frozen=True)
class Figure:
    """One value, or several that the sentence gives as a range."""

    measure: Callable[[Record], list[Seeds]]
    limits: Band

    def text(self, record: Record) -> str:
        values = self.measure(record)
        if len(values) > 1:  # a range is hard to read with its intervals
            values = [Seeds.single(each.mean) for each in values if each.values]
        return span(values, self.limits.unit)

    def holds(self, record: Record) -> bool:
        """Every seed must have a value, and the whole of each interval must lie within the limits."""
        values = self.measure(record)
        return bool(values) and all(
            each.values and not each.missing
            and self.limits.low <= each.mean - each.margin and each.mean + each.margin <= self.limits.high
            for each in values)


@dataclass(frozen=True)
class Claim:
    """The sentence has a {} for each figure."""

    sentence: str
    figures: Sequence[Figure]

    def text(self, record: Record) -> str:
        return self.sentence.format(*(each.text(record) for each in self.figures))

    def holds(self, record: Record) -> bool:
        return all(each.holds(record) for each in self.figures)


def claim(sentence: str, *figures: Figure) -> Claim:
    return Claim(" ".join(sentence.split()), figures)


def ratio(schemes: str, other: str, cases: Sequence[Case], low: float, high: float) -> Figure:
    """The mean completion time of each of `schemes` as a multiple of the other's, seed by seed."""
    return Figure(lambda record: [record.of("mean_fct_s", case, scheme).over(record.of("mean_fct_s", case, other))
                                  for case in cases for scheme in schemes.split()], Band(low, high))


def value(figure: str, schemes: str, cases: Sequence[Case], low: float, high: float, unit: str = "") -> Figure:
    return Figure(lambda record: [record.of(figure, case, scheme) for case in cases for scheme in schemes.split()],
                  Band(low, high, unit))


def recovery(schemes: str, cases: Sequence[Case], low: float, high: float) -> Figure:
    return value("recovery_s", schemes, cases, low, high, "s" if low >= 1 else "ms")


SAME = (0.8, 1.25)
AT_ONCE = (1e-6, 1e-3)
FINDINGS = {
    "Where ARP-Path wins": [
        claim("""**With one slow uplink**, flows take {} times as long as under ECMP with TCP, and {} times as long with
              RoCE.""", ratio("arp-path", "ecmp", [TCP_UNEVEN], 0.3, 0.9),
              ratio("arp-path", "ecmp", [ROCE_UNEVEN], 0.05, 0.4)),
        claim("ARP-Path sends {} of that leaf's traffic over the slow uplink.",
              value("first_uplink_share", "arp-path", [TCP_UNEVEN, ROCE_UNEVEN], 0, 0.05, "%")),
        claim("""**When a link loses carrier**, flows recover in {}, against {} under the controller of
              `sdn-reactive`.""", recovery("arp-path", [TCP_CUT, ROCE_CUT], *AT_ONCE),
              recovery("sdn-reactive", [TCP_CUT, ROCE_CUT], 2e-3, 0.02)),
        claim("""**When a host moves** and has no link for 10 ms, TCP recovers in {}, against {} under `sdn-reactive`
              and `sdn-proactive`.""", recovery("arp-path", [TCP_MOVE], 0.01, 0.015),
              recovery("sdn-proactive sdn-reactive", [TCP_MOVE], 0.02, 0.05)),
        claim("**It needs little state**: {} table entries for 32 hosts, {} added bytes in a frame, and {} controller "
              "messages.", value("entries", "arp-path", [TCP_WHOLE], 32, 32),
              value("added_bytes", "arp-path", [STREAM], 0, 0),
              value("controller_messages", "arp-path", [TCP_WHOLE], 0, 0)),
    ],
    "Where ARP-Path loses": [
        claim("""**On a whole leaf-spine**, flows take {} times as long as under ECMP with TCP, and {} times as long
              with RoCE.""", ratio("arp-path", "ecmp", [TCP_WHOLE], 1.1, 2),
              ratio("arp-path", "ecmp", [ROCE_WHOLE], 1.1, 2.5)),
        claim("That multiple is {} on a fat-tree and {} on BCube, while on DCell the two are comparable, at {}.",
              ratio("arp-path", "ecmp", [FAT_TREE], 1, 1.7), ratio("arp-path", "ecmp", [BCUBE], 1, 1.5),
              ratio("arp-path", "ecmp", [DCELL], *SAME)),
        claim("""It still loses when the ARP caches start empty, so that it chooses its paths under load: the multiple
              is then {} with TCP, and {} with RoCE, whether ARP goes ahead of the data or waits with it.""",
              ratio("arp-path", "ecmp", [Case("tcp-cold", "whole")], 1.1, 2.5),
              ratio("arp-path", "ecmp", [Case("roce-variations", "ARP ahead"), Case("roce-variations", "ARP in line")],
                    1.1, 4)),
        claim("""TCP-Path, which runs the same race for each connection and not for each host, beats ECMP with a
              multiple of {}, but needs {} table entries.""", ratio("tcp-path", "ecmp", [TCP_WHOLE], 0.6, 1),
              value("entries", "tcp-path", [TCP_WHOLE], 1000, 2000)),
        claim("""**Against CONGA**, it loses with the slow uplink too: flows take {} times as long with TCP, and {}
              times as long with RoCE.""", ratio("arp-path", "conga", [TCP_UNEVEN], 1, 2),
              ratio("arp-path", "conga", [ROCE_UNEVEN], 1.2, 5)),
        claim("**When a host moves**, RoCE recovers in {}, against {} under SlickFlow.",
              recovery("arp-path", [ROCE_MOVE], 0.045, 0.06), recovery("slickflow", [ROCE_MOVE], 0.03, 0.045)),
        claim("""**Its hellos never stop**: the switches of the idle leaf-spine send {} frames in ten seconds, against
              {} under `link-state`.""", value("fabric_frames", "arp-path", [IDLE], 3200, 3200),
              value("fabric_frames", "link-state", [IDLE], 320, 320)),
    ],
    "Where SlickFlow wins": [
        claim("""**When a link loses carrier**, flows recover in {}, against {} under Encoded Paths, which has the same
              routes but no alternatives in the header.""", recovery("slickflow", [TCP_CUT, ROCE_CUT], *AT_ONCE),
              recovery("encoded-path", [TCP_CUT, ROCE_CUT], 1.5e-3, 0.02)),
        claim("""It also beats ECMP, under which TCP recovers in {}, but only because of ECMP's `reroute_delay` of
              50 ms: with no such delay, ECMP takes {}.""",
              recovery("ecmp", [TCP_CUT], 0.05, 0.15), recovery("ecmp", [Case("failure-timers", "carrier")], *AT_ONCE)),
        claim("""**The alternatives cost no time**: the ratio of its completion times to those of Encoded Paths is
              {}, and both schemes add {} bytes to a frame.""",
              ratio("slickflow", "encoded-path", [TCP_WHOLE, TCP_UNEVEN, ROCE_WHOLE, ROCE_UNEVEN], 0.99, 1.01),
              value("added_bytes", "slickflow encoded-path", [STREAM], 4, 4)),
        claim("""Once the controller has installed its paths, it gives up little against ECMP on a whole leaf-spine or
              fat-tree: flows take {} times as long.""",
              ratio("slickflow", "ecmp", [TCP_WHOLE, ROCE_WHOLE, FAT_TREE], *SAME)),
    ],
    "Where SlickFlow loses": [
        claim("""**With one slow uplink**, flows take {} times as long as under CONGA with TCP, and {} times as long
              with RoCE.""", ratio("slickflow", "conga", [TCP_UNEVEN], 1.5, 4),
              ratio("slickflow", "conga", [ROCE_UNEVEN], 5, 40)),
        claim("**When a link fails silently**, flows recover in {}, against {} under ARP-Path.",
              recovery("slickflow", [TCP_SILENT, ROCE_SILENT], 2, 8),
              recovery("arp-path", [TCP_SILENT, ROCE_SILENT], 0.2, 0.9)),
        claim("""That gap comes from the default timers: if the controller probes each link every 100 ms, as ARP-Path
              does, TCP recovers in {}.""", recovery("slickflow", [Case("failure-timers", "silent")], 0.2, 0.9)),
        claim("**When a host moves**, TCP recovers in {}, against {} under ARP-Path.",
              recovery("slickflow", [TCP_MOVE], 0.02, 0.05), recovery("arp-path", [TCP_MOVE], 0.01, 0.015)),
        claim("**Its edge switches hold much state**: {} table entries when all pairs of 32 hosts talk.",
              value("entries", "slickflow", [TCP_WHOLE], 400, 500)),
    ],
    "The other schemes": [
        claim("Under CONGA, flows take {} times as long as under ECMP, on both fabrics and with both transports.",
              ratio("conga", "ecmp", [TCP_WHOLE, TCP_UNEVEN, ROCE_WHOLE, ROCE_UNEVEN], 0.02, 0.95)),
        claim("""Under spraying and DRILL on a whole fabric, that multiple is {} with TCP, but {} with RoCE, whose
              receivers take packets only in order.""", ratio("spray drill", "ecmp", [TCP_WHOLE], 0.45, 0.8),
              ratio("spray drill", "ecmp", [ROCE_WHOLE], 10, 60)),
        claim("If RoCE's receivers take packets in any order, the multiple under spraying is {}.",
              ratio("spray", "ecmp", [Case("roce-variations", "selective")], 0.3, 0.8)),
        claim("""With the single tree of STP or RSTP, TCP flows on the whole leaf-spine take {} times as long as under
              ECMP, and with the four trees of MSTP {} times.""", ratio("stp rstp", "ecmp", [TCP_WHOLE], 5, 15),
              ratio("mstp", "ecmp", [TCP_WHOLE], *SAME)),
        claim("When a link loses carrier, TCP recovers in {} under STP, and in {} under RSTP.",
              recovery("stp", [TCP_CUT], 30, 60), recovery("rstp", [TCP_CUT], 1e-6, 0.02)),
    ],
}
CLAIMS = [each for claims in FINDINGS.values() for each in claims]
