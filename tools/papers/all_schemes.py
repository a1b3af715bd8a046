"""Every scheme on four topologies: a study with no paper behind it."""

from collections.abc import Callable

from tools.papers.claims import Section, markdown_table
from tools.papers.lab import Lab, Study

SOURCE = "Every scheme, side by side"


def by_scheme_and_network(study: Study, cell: Callable[[str, str], str]) -> str:
    networks = study.values("network")
    return markdown_table(["Scheme", *networks], [[f"`{scheme}`", *(cell(scheme, network) for network in networks)]
                                                  for scheme in study.values("forwarding.scheme")])


def workloads(lab: Lab) -> Section:
    study = lab.sweep("all-schemes", short=["seed=1", "traffic.1.flows=10", "traffic.1.sizes=web-search", "network=VL2"])

    def times(workload: str) -> str:
        def cell(scheme: str, network: str) -> str:
            time, reference = (study.of("size_classes.all.mean_fct_s", each, network, workload)
                               for each in (scheme, "ecmp"))
            lost = sum(study.of("flows.unfinished", scheme, network, workload).values.values())
            return ((time.show("ms") if scheme == "ecmp" else time.over(reference).show())
                    + (f" ({lost:g} failed)" if lost else ""))

        return f"Mean completion time under `{workload}`, as a multiple of ECMP's:\n\n" + by_scheme_and_network(study, cell)

    return Section("Under both workloads", "", [],
                   after="\n\n".join(map(times, study.values("traffic.1.sizes"))))


def failures(lab: Lab) -> Section:
    study = lab.sweep("all-schemes-failures", short=["seed=1", "duration=4s", "network=VL2"])

    def cell(scheme: str, network: str) -> str:
        never = sum(study.of("events.unrecovered_flows", scheme, network).values.values())
        return study.of("events.recovery_s", scheme, network).show("ms") + (f" ({never:g} never)" if never else "")

    return Section("Under failures", "", [], after=by_scheme_and_network(study, cell))


EXPERIMENTS = [workloads, failures]
