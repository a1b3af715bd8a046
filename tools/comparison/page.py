"""Writes the page of the comparison from its record."""

from collections.abc import Callable, Mapping

from tools.comparison import findings
from tools.comparison.findings import CLAIMS, FINDINGS
from tools.comparison.record import Case, Record
from tools.papers.figures import Seeds, markdown_table

OPENING = """\
# All schemes compared

Where do ARP-Path and SlickFlow win, and where do they lose? This page compares them with {others} other schemes on the
same networks, flows and failures. The networks are small, with 16 to 32 hosts, and each scheme has its default settings.

Each sentence of the findings is [a tested claim](#how-the-findings-are-tested). A value is a mean over ten seeds with
its 95% confidence interval, and a range goes from the lowest to the highest of several such means. The time that "flows
take" is the mean flow completion time. In a *whole* fabric all links work and have the same rate, and in an *uneven*
fabric one uplink is slow."""  # noqa: E501
SET_UP = """\
## The set-up

The scenarios are in [`examples/papers/comparison`](../examples/papers/comparison). In each of them, every pair of hosts
first exchanges a ping. So the ARP caches are full, and the schemes that learn or install paths have done so on an idle
network. Only `tcp-cold.toml` and two cases of `roce-variations.toml` start with empty caches.

| Part | Set-up |
|---|---|
| The leaf-spine | 4 leaves, 4 spines and 32 hosts. All links have one rate, so the uplinks are oversubscribed two to one. In the *uneven* fabric, one uplink of the first leaf has a fifth of that rate. |
| TCP | 1,000 Web Search flows for each seed, between racks, at a load of 0.25. Links have 1 Gb/s and queues of 100 frames, and the hosts use NewReno. |
| RoCE | 10,000 flows of an invented storage workload for each seed, between racks, at a load of 0.25. Links have 100 Gb/s, with PFC, DCQCN and go-back-N. |
| Other networks | The TCP flows on a fat-tree with k = 4 and 32 hosts. On BCube and DCell, with n = 4, 500 flows between random hosts. |
| A link fails | Four transfers of 20 MB cross the leaf-spine at 10 Gb/s. The first one's link from a spine down to a leaf fails. Its two ends lose carrier at once, or the failure is *silent* and they notice nothing. |
| A host moves | Two hosts send 20 MB to each other at 10 Gb/s. One moves to another leaf, has no link for 10 ms, and then announces itself. |

The results hold for these inputs. Larger networks, other loads and other timers may rank the schemes differently; see
also [the limitations](../docs/limitations.md). For example, the uplinks are half full here, while
[experiment 7](README.md#7-arp-path-against-ecmp-on-a-leaf-spine) compares ARP-Path with ECMP at lower loads.

In the tables, "refused" means that the scheme [needs another kind of network](../docs/schemes.md#choosing-a-scheme), or
[cannot follow a host that moves](../docs/events.md#a-host-moves)."""  # noqa: E501
TIMES = """\
## Flow completion time

The first row is ECMP's mean flow completion time. Every other row is a multiple of ECMP's on the same flows, taken seed
by seed, so less than 1 is better. `link-state` and `distance-vector` use one path to each switch by default, and like
ECMP they count hops and not rates."""
TAIL = """\
A flow's *slowdown* is its completion time divided by the time that it would take alone. This table has the 99th
percentile of the slowdown in each run, in the same form. With TCP, it depends on
[the hosts' timers](../docs/hosts.md#when-the-hosts-decide-a-figure) too, because a small flow that loses its SYN waits
for a timeout."""
RECOVERY = """\
## Recovery

This is the time in milliseconds from the event until the last flow that it hit gets data through again. It includes the
sender's retransmission timeouts, which double each time. So it can be twice the time for which the network was cut, and
long times that differ by less than that do not rank two schemes. Default timers decide much of this table: ECMP and the
load balancers reroute 50 ms after they know of a failure, and a silent failure takes about three of a scheme's hello
intervals to find. RoCE keeps sending at the line rate, which can overload a controller that is asked about each
frame."""
COSTS = """\
## Costs

The table entries are the most that any one switch held in the TCP runs on the whole leaf-spine. Those runs also give
the messages to and from the controller, and the bytes on links between switches that belong to no flow, such as ARP
floods and hellos. The last two columns count what a scheme sends in each second when the network is idle. The added
bytes are measured on a leaf's uplink.

Weft computes the routes of ECMP and the load balancers without a routing protocol, so their rows **leave out the cost
of one**. The row of `link-state` shows what such a protocol sends."""
METHOD = """\
## How the findings are tested

Each claim in `tools/comparison/findings.py` has a lower and an upper limit for each of its values.
The limits come from arithmetic, or from two trial seeds that this page does not use. A claim holds only if every run
behind it completed all its flows, and the whole of each confidence interval lies within its limits.

[`comparison.csv`](comparison.csv) has the values of each of the {runs:,} runs, and this page is made from that file.

| Command | What it does |
|---|---|
| `./wscript reproduce --comparison` | Makes all the runs, in about 25 minutes on two cores, and writes both files. |
| `./wscript reproduce` | Repeats the first seed of every case, fails unless the values are those of the file, and writes this page. |
| `./wscript reproduce --comparison --set KEY=VALUE` | Makes all the runs with a setting of your own, and prints the page. |

Each of them fails if a claim does not hold."""  # noqa: E501
ON_LEAF_SPINE = {"TCP, whole": findings.TCP_WHOLE, "TCP, uneven": findings.TCP_UNEVEN,
                 "RoCE, whole": findings.ROCE_WHOLE, "RoCE, uneven": findings.ROCE_UNEVEN}
ELSEWHERE = {"TCP, fat-tree": findings.FAT_TREE, "TCP, BCube": findings.BCUBE, "TCP, DCell": findings.DCELL}
EVENTS = {"TCP, carrier lost": findings.TCP_CUT, "RoCE, carrier lost": findings.ROCE_CUT,
          "TCP, silent": findings.TCP_SILENT, "RoCE, silent": findings.ROCE_SILENT,
          "TCP, host moves": findings.TCP_MOVE, "RoCE, host moves": findings.ROCE_MOVE}
IDLE_SECONDS = 10


def grid(record: Record, head: list[str], cells: Callable[[str], list[str]]) -> str:
    return markdown_table(["Scheme", *head],
                          [[f"`{scheme}`", *cells(scheme)] for scheme in record.schemes(findings.TCP_WHOLE)])


def by_case(record: Record, cases: Mapping[str, Case], cell: Callable[[Case, str], str]) -> str:
    return grid(record, list(cases), lambda scheme: ["refused" if record.refuses(case, scheme) else cell(case, scheme)
                                                     for case in cases.values()])


def against_ecmp(record: Record, figure: str, unit: str, cases: Mapping[str, Case]) -> str:
    def cell(case: Case, scheme: str) -> str:
        own = record.of(figure, case, scheme)
        if scheme != "ecmp":
            return own.over(record.of(figure, case, "ecmp")).show()
        return own.show("µs" if unit == "ms" and own.mean < 1e-3 else unit)

    return by_case(record, cases, cell)


def recoveries(record: Record) -> str:
    return by_case(record, EVENTS,
                   lambda case, scheme: record.of("recovery_s", case, scheme).show("ms").replace(" ms", ""))


def costs(record: Record) -> str:
    def cells(scheme: str) -> list[str]:
        def mean(figure: str, case: Case, divisor: float = 1) -> str:
            return Seeds.single(round(record.of(figure, case, scheme).mean / divisor)).show()

        return [mean("entries", findings.TCP_WHOLE), mean("added_bytes", findings.STREAM),
                mean("controller_messages", findings.TCP_WHOLE), mean("fabric_control_bytes", findings.TCP_WHOLE, 1000),
                mean("controller_messages", findings.IDLE, IDLE_SECONDS),
                mean("fabric_frames", findings.IDLE, IDLE_SECONDS)]

    return grid(record, ["Table entries", "Added bytes in a frame", "Controller messages", "Control kB on links",
                         "Idle: controller messages", "Idle: frames on links"], cells)


def limits() -> str:
    rows = [[heading, str(number), "; ".join(str(figure.limits) for figure in claim.figures)]
            for heading, claims in FINDINGS.items() for number, claim in enumerate(claims, 1)]
    return "\n".join([f"<details><summary>The limits of the {len(CLAIMS)} claims</summary>", "",
                      markdown_table(["Section", "Claim", "Limits of its values, in order"], rows), "", "</details>"])


def write(record: Record) -> str:
    parts = [OPENING.format(others=len(record.schemes(findings.TCP_WHOLE)) - 2)]
    for heading, claims in FINDINGS.items():
        parts += [f"## {heading}", "\n".join(
            f"{number}. {'' if claim.holds(record) else '**This claim does not hold:** '}{claim.text(record)}"
            for number, claim in enumerate(claims, 1))]
    parts += [SET_UP, TIMES, against_ecmp(record, "mean_fct_s", "ms", ON_LEAF_SPINE | ELSEWHERE),
              TAIL, against_ecmp(record, "p99_slowdown", "", ON_LEAF_SPINE), RECOVERY, recoveries(record),
              COSTS, costs(record), METHOD.format(runs=sum(bool(row["seed"]) for row in record.rows)), limits()]
    return "\n\n".join(parts) + "\n"
