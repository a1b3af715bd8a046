"""Runs the sweeps of the comparison, and takes the figures that the record keeps from each run."""

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Optional

from tools.comparison.record import COLUMNS, REFUSED
from tools.papers.lab import Lab, Row, table
from tools.project import Failure

TIMES = ["mean_fct_s", "p99_slowdown"]
# Each scenario that must list every scheme which accepts it, and the figures that it is run for.
OF_ALL_SCHEMES = {
    "tcp": [*TIMES, "entries", "controller_messages", "first_uplink_share", "fabric_control_bytes"],
    "roce": [*TIMES, "first_uplink_share"],
    "fat-tree": TIMES,
    "servers": TIMES,
    "failures": ["recovery_s"],
    "move": ["recovery_s"],
    "overhead": ["controller_messages", "fabric_frames", "added_bytes"],
}
VARIATIONS = {"tcp-cold": TIMES, "roce-variations": TIMES, "failure-timers": ["recovery_s"]}
SWEEPS = OF_ALL_SCHEMES | VARIATIONS
SCHEME = "forwarding.scheme"


def figures_of(row: Row, summary: dict[str, Any], links: list[Row]) -> dict[str, Optional[float]]:
    def listed(column: str) -> Optional[float]:
        return float(row[column]) if row.get(column) else None

    def total(column: str, chosen: list[Row]) -> int:
        return sum(int(link[column]) for link in chosen)

    fabric = [link for link in links if link["kind"] == "fabric"]
    uplinks = [link for link in fabric if link["from"] == "leaf1"]
    sent_up = total("data_bytes", uplinks)
    datagrams = summary.get("udp", {}).get("sent_packets")
    from_host = total("data_bytes", [link for link in links if link["from"] == "h1"])
    return {
        "mean_fct_s": listed("size_classes.all.mean_fct_s"),
        "p99_slowdown": listed("size_classes.all.p99_slowdown"),
        "recovery_s": listed("events.recovery_s"),
        "entries": listed("state.max_entries"),
        "controller_messages": listed("control.messages"),
        "first_uplink_share": total("data_bytes", uplinks[:1]) / sent_up if sent_up else None,
        "fabric_frames": total("frames", fabric),
        "fabric_control_bytes": total("bytes", fabric) - total("data_bytes", fabric),
        "added_bytes": (sent_up - from_host) / datagrams if datagrams else None,
    }


def recorded(name: str, row: Row, run: Path, keys: list[str]) -> Row:
    summary = json.loads((run / "summary.json").read_bytes())
    figures = figures_of(row, summary, table(run / "links.csv"))
    return dict.fromkeys(COLUMNS, "") | {
        "sweep": name, "case": ", ".join(row[key] for key in keys if key not in (SCHEME, "seed")),
        "scheme": summary["scheme"], "seed": str(summary["seed"]), "status": row["status"],
        "unfinished": row["flows.unfinished"],
        **{figure: f"{figures[figure]:.6g}" for figure in SWEEPS[name] if figures[figure] is not None}}


def run_sweep(lab: Lab, name: str) -> list[Row]:
    study = lab.sweep(f"comparison/{name}")
    return [recorded(name, row, study.run(row), study.keys) for row in study.rows()]


def all_schemes(lab: Lab) -> list[str]:
    """Without `openflow`, which forwards nothing by itself."""
    return [name for name in re.findall(r"^### `\[forwarding\.(.+)\]`", lab.weft("reference"), re.M)
            if name != "openflow"]


def refusals(lab: Lab, name: str, present: Sequence[str]) -> Iterator[Row]:
    """Fails if a scenario leaves out a scheme that could run it."""
    for scheme in (each for each in all_schemes(lab) if each not in present):
        try:
            lab.weft("check", f"examples/papers/comparison/{name}.toml", "--set", f"{SCHEME}={scheme}")
        except Failure as refusal:
            if scheme not in str(refusal).partition("\n")[2]:
                raise
            yield dict.fromkeys(COLUMNS, "") | {"sweep": name, "scheme": scheme, "status": REFUSED}
        else:
            raise Failure(f"examples/papers/comparison/{name}.toml leaves out {scheme}, which could run it")


def run_all(lab: Lab) -> list[Row]:
    rows = []
    for name in SWEEPS:
        own = run_sweep(lab, name)
        rows += own
        if name in OF_ALL_SCHEMES:
            rows += refusals(lab, name, [row["scheme"] for row in own])
    return rows


def run_sample(lab: Lab, stored: list[Row], schemes: Sequence[str] = ()) -> list[Row]:
    """The first seed of each sweep, under `schemes` or else under all."""
    rows = []
    for name in SWEEPS:
        present = [row["scheme"] for row in stored if row["sweep"] == name and row["status"] != REFUSED]
        settings = ["sweep.seed=[1]"]
        if schemes and name != "failure-timers":  # whose cases name their schemes
            settings.append(f'sweep."{SCHEME}"=' + json.dumps([each for each in schemes if each in present]))
        rows += run_sweep(lab.changed(settings), name)
        if name in OF_ALL_SCHEMES:
            rows += refusals(lab, name, present)
    return rows
