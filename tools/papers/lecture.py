"""González's lecture on the control plane."""

from tools.papers.claims import Claim, Section
from tools.papers.figures import listed
from tools.papers.lab import Lab, table

SOURCE = "González's lecture on the control plane, after Kurose and Ross"


def exactly(what: str, published: str, found: str) -> Claim:
    return Claim(what, published, found, found == published)


def routes(lab: Lab) -> list[Claim]:
    from_u = {row["destination"]: f"{row['cost']} by {row['next_hop']}"
              for row in table(lab.run("16-dijkstra") / "routes.csv") if row["node"] == "u"}
    cost = {(row["node"], row["destination"]): row["cost"] for row in table(lab.run("16-bellman-ford") / "routes.csv")}
    vectors = listed("(" + listed(cost.get((a, b), 0) for b in "xyz") + ")" for a in "xyz")
    return [exactly("Dijkstra, from u to v, x, y, w and z", "2 by v, 1 by x, 2 by x, 3 by x, 4 by x",
                    listed(from_u[node] for node in "vxywz")),
            exactly("The distance vectors of x, y and z", "(0, 2, 3), (2, 0, 1), (3, 1, 0)", vectors)]


def counting(lab: Lab) -> list[Claim]:
    study = lab.sweep("16-count-to-infinity")
    plain, poisoned = ([f"{row['node']} {row['cost']}" for row in table(study.runs(reverse)[0] / "changes.csv")
                        if row["destination"] == "x" and row["next_hop"]] for reverse in ("false", "true"))
    return [Claim("The distances claimed to x once it is cut off", "y 5, z 6, and so on", listed(plain),
                  plain[:3] == ["y 5", "z 6", "y 7"]),
            exactly("The same with poisoned reverse", "None", listed(poisoned) or "None")]


def oscillation(lab: Lab) -> Claim:
    study = lab.sweep("16-oscillation")

    def moves(load_cost: str) -> int:
        hops = [row["next_hop"] for row in table(study.runs(load_cost)[0] / "changes.csv")
                if (row["node"], row["destination"]) == ("s3", "s1")]
        return sum(a != b for a, b in zip(hops, hops[1:]))

    return Claim("The far router's route, if costs follow load", "It oscillates",
                 f"{moves('100')} turns in 10 s; {moves('0')} with fixed costs", moves("100") > 5 and moves("0") == 0)


def routing(lab: Lab) -> Section:
    return Section("16. Link state and distance vector", "The lecture's examples, through the protocols' messages.",
                   [*routes(lab), *counting(lab), oscillation(lab)])


EXPERIMENTS = [routing]
