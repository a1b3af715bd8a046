"""González's lecture on the control plane."""

from functools import partial

from tools.papers.claims import Claim, Experiment, Mark, functional
from tools.papers.figures import Seeds, listed
from tools.papers.findings import plain
from tools.papers.lab import Lab, table
from tools.papers.tolerances import Finding, about, count

SOURCE = "González's lecture on the control plane, after Kurose and Ross"


def routes_from_u(lab: Lab) -> str:
    routes = {row["destination"]: f"{row['cost']} by {row['next_hop']}"
              for row in table(lab.run("16-dijkstra") / "routes.csv") if row["node"] == "u"}
    return listed(routes[node] for node in "vxywz")


def vectors(lab: Lab) -> str:
    cost = {(row["node"], row["destination"]): row["cost"] for row in table(lab.run("16-bellman-ford") / "routes.csv")}
    return listed("(" + listed(cost.get((a, b), 0) for b in "xyz") + ")" for a in "xyz")


def claimed_distances(poisoned_reverse: str, lab: Lab) -> str:
    changes = table(lab.sweep("16-count-to-infinity").runs(poisoned_reverse)[0] / "changes.csv")
    return listed(f"{row['node']} {row['cost']}" for row in changes
                  if row["destination"] == "x" and row["next_hop"]) or "None"


def turns(load_cost: str, lab: Lab) -> Finding:
    hops = [row["next_hop"] for row in table(lab.sweep("16-oscillation").runs(load_cost)[0] / "changes.csv")
            if (row["node"], row["destination"]) == ("s3", "s1")]
    return plain([Seeds.single(sum(a != b for a, b in zip(hops, hops[1:])))])


EXPERIMENTS = [Experiment(
    16, "Link state and distance vector",
    "The lecture's examples run through the protocols' messages. A distance of 16 means unreachable. In the last two "
    "rows the run lasts for ten intervals of measuring the load.",
    [functional("Dijkstra, from u to v, x, y, w and z", "2 by v, 1 by x, 2 by x, 3 by x, 4 by x", routes_from_u),
     functional("The distance vectors of x, y and z", "(0, 2, 3), (2, 0, 1), (3, 1, 0)", vectors),
     functional("The distances claimed to x once it is cut off",
                listed(f"{'zy'[distance % 2]} {distance}" for distance in range(5, 16)),
                partial(claimed_distances, "false")),
     functional("The same with poisoned reverse", "None", partial(claimed_distances, "true")),
     Claim("Changes of the far router's route, if costs follow load", "It oscillates, which we read as one in each "
           "interval", about(10), partial(turns, "100"), Mark.FUNCTION),
     Claim("The same with fixed costs", "None", count(0), partial(turns, "0"), Mark.FUNCTION)])]
