"""How close `optimize` comes to best-known values, and what `robust` and `exact` achieve.

usage: python3 benches/search.py [SET ...] [--every N] [--data DIR]
"""

import argparse
import csv
import json
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import Any

import plans
from command import ROOT, run, shopsim

VARIANTS: dict[str, dict[str, Any]] = {
    "makespan": {},
    "no_wait": {"stage_defaults": {"no_wait": True}},
    "blocking": {"stage_defaults": {"buffer": 0}},
    "total_completion": {"objective": "total_completion"},
}


def taillard(binary: str, variant: str, numbers: range) -> None:
    """One thread, and 2·n·m ms an instance."""
    gaps = defaultdict(list)
    with open(ROOT / "benches/taillard_best_known.csv") as file:
        rows = [row for row in csv.DictReader(file) if int(row["instance"]) in numbers and row[variant]]
    for row in rows:
        policy = {"sequence": "optimize", "seconds": 0.002 * int(row["jobs"]) * int(row["machines"])}
        scenario = {"jobs": {"taillard": int(row["instance"])}, "policies": [policy], **VARIANTS[variant]}
        found = run(binary, scenario).mean(VARIANTS[variant].get("objective", "makespan"))
        gaps[f"{row['jobs']}×{row['machines']}"].append(100 * (found / float(row[variant]) - 1))
    sizes = ", ".join(f"{size} {mean(values):.2f}" for size, values in gaps.items())
    overall = mean(gap for values in gaps.values() for gap in values)
    print(f"{variant}: {overall:.3f}% above best known over {len(rows)} instances ({sizes})", flush=True)


def robust(binary: str, numbers: range) -> None:
    """Random 50×10 shops with `spread: 0.5`, and five seconds for each search."""
    gains = []
    for seed in numbers:
        times = [{"dist": "integer", "low": 1, "high": 99}] * 10
        scenario = {
            "stages": 10,
            "jobs": {"generate": {"count": 50, "times": times, "seed": seed}},
            "spread": 0.5,
            "replications": 20000,
            "policies": [{"sequence": name, "seconds": 5} for name in ["optimize", "robust"]],
        }
        done = run(binary, scenario)
        gains.append(100 * (1 - done.mean(policy=1) / done.mean(policy=0)))
    print(f"robust: {mean(gains):.2f}% under optimize ({min(gains):.2f} to {max(gains):.2f})", flush=True)


def bounded(binary: str) -> None:
    """The bounded-times study with one set of jobs a cell, each met 4,000 times, so that it takes 175 searches."""
    bounds = [
        {"dist": "uniform", "low": 1, "high": "$delta"},
        {"dist": "uniform", "low": "$delta", "high": "$(2*delta)"},
    ]
    jobs = {"generate": {"count": "$n", "times": [bounds] * 2, "seed": "$delta"}}
    flags = ["--replications", "4000", "--set", f"jobs={json.dumps(jobs)}", "--policy", "H3", "--policy", "robust"]
    done = run(binary, ROOT / "scenarios/papers/bounded-times.yaml", *flags)
    johnson, found = done.mean("gap", 0), done.mean("gap", 1)
    lead = 100 * (1 - found / johnson)
    print(f"bounded: robust's error {found:.3f}% is {lead:.1f}% under H3's {johnson:.3f}%", flush=True)


def exact(binary: str) -> None:
    """With a minute for each proof."""
    policies = [{"sequence": "exact", "seconds": 60}]
    shops: dict[str, list[dict[str, Any]]] = {"20×5 makespan": [{"jobs": {"taillard": n}} for n in range(1, 11)]}
    for jobs in [14, 20, 25, 30]:
        recipe = {"count": jobs, "times": [{"dist": "integer", "low": 1, "high": 100}] * 2}
        shop = {"stages": 2, "stage_defaults": {"learning": {"index": -0.322}}, "objective": "ctv"}
        shops[f"ctv, {jobs} jobs"] = [{**shop, "jobs": {"generate": {**recipe, "seed": seed}}} for seed in range(1, 6)]
    for name, scenarios in shops.items():
        runs = [run(binary, {**scenario, "policies": policies}) for scenario in scenarios]
        proven = sum(done.results["cells"][0]["policies"][0]["proven"] for done in runs)
        longest = max(done.seconds for done in runs)
        print(f"exact, {name}: {proven} of {len(runs)} proven, in at most {longest:.2f} s", flush=True)


def main() -> None:
    sets = [*VARIANTS, "robust", "bounded", "exact"]
    of_data = [*plans.SETS, "cp_sat", "robust_plan", "replay"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"any of {', '.join(sets + of_data)}; default all")
    parser.add_argument("--data", type=Path, help=f"the folder of instances for {', '.join(of_data)}")
    parser.add_argument("--every", type=int, default=1, help="take only every N-th instance")
    arguments, binary = parser.parse_args(), shopsim()
    for name in arguments.sets or sets + (of_data if arguments.data else []):
        if name in of_data and not arguments.data:
            parser.error(f"{name} needs --data")
        elif name in plans.SETS:
            plans.quality(binary, arguments.data.resolve(), name, arguments.every)
        elif name == "replay":
            plans.replay(binary, arguments.data.resolve())
        elif name in of_data:
            bench = plans.against_cp_sat if name == "cp_sat" else plans.robust
            bench(binary, arguments.data.resolve(), arguments.every)
        elif name in VARIANTS:
            taillard(binary, name, range(1, 121, arguments.every))
        elif name == "robust":
            robust(binary, range(1, 11, arguments.every))
        elif name in sets:
            {"bounded": bounded, "exact": exact}[name](binary)
        else:
            parser.error(f"there is no set {name}")


if __name__ == "__main__":
    main()
