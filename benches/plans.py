"""The search benchmark's sets for whole shops. The instances are other people's, and are read from a folder."""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from command import run

SECONDS_PER_OPERATION = 0.02
# Per set: its folder, its best-known values, the names of its instances, and the search.
SETS = {
    "jobshop": ("jobshop", "jobshop_makespan.csv", r"ta\d+", "schedule"),
    "flexible": ("flexible", "flexible_makespan.csv", r".*", "schedule"),
    "hybrid": ("hybrid-large", "hybrid_large_makespan.csv", r".*", "schedule"),
    "setups": ("setups", "setups_makespan.csv", r".*", "sequence"),
}

# Per job and step, each machine that may run it with its time there.
Routes = list[list[list[tuple[int, int]]]]


@dataclass
class Instance:
    kind: str
    file: Path
    size: str
    best: float

    def routes(self) -> Routes:
        """Read here and not by shopsim, so that the solver gets the instance at first hand."""
        lines = [line.split() for line in self.file.read_text().splitlines() if line.strip() and line[0] != "#"]
        if self.kind in ("hybrid", "setups"):
            jobs, stages, *rest = (int(word) for line in lines for word in line)
            banks, times = (rest[:stages], rest[stages:]) if self.kind == "hybrid" else ([1] * stages, rest)
            machines = [range(sum(banks[:stage]), sum(banks[: stage + 1])) for stage in range(stages)]
            return [
                [[(machine, times[job * stages + stage]) for machine in bank] for stage, bank in enumerate(machines)]
                for job in range(jobs)
            ]
        rows = [[int(word) for word in line] for line in lines[1:]]
        if self.kind == "jobshop":
            return [[[pair] for pair in zip(row[::2], row[1::2], strict=True)] for row in rows]
        words = [iter(row) for row in rows]
        return [[[(next(row), next(row)) for _ in range(next(row))] for _ in range(next(row))] for row in words]

    def seconds(self) -> float:
        return SECONDS_PER_OPERATION * sum(len(route) for route in self.routes())

    def gap(self, makespan: float) -> float:
        return 100 * (makespan / self.best - 1)


def instances(data: Path, kind: str) -> list[Instance]:
    folder, values, names, _ = SETS[kind]
    with open(data / "best-known" / values) as file:
        rows = [row for row in csv.DictReader(file) if re.fullmatch(names, row["instance"])]
    return [Instance(kind, data / folder / f"{row['instance']}.txt", row["size"], float(row["value"])) for row in rows]


def search(binary: str, instance: Instance) -> tuple[float, float]:
    """The makespan found, and the bound."""
    policy = {SETS[instance.kind][3]: "optimize", "seconds": instance.seconds()}
    done = run(binary, {"jobs": {"file": str(instance.file)}, "policies": [policy]})
    return done.mean(), done.results["cells"][0]["policies"][0]["bound"] or 0


def quality(binary: str, data: Path, kind: str, every: int) -> None:
    gaps, bounds = defaultdict(list), []
    for instance in instances(data, kind)[::every]:
        found, bound = search(binary, instance)
        group = (
            instance.size if kind != "flexible" else "Brandimarte" if "mk" in instance.file.name else "Dauzère-Pérès"
        )
        gaps[group].append(instance.gap(found))
        bounds.append(instance.gap(bound))
    groups = ", ".join(f"{group} {mean(values):.2f}" for group, values in gaps.items())
    overall = mean(gap for values in gaps.values() for gap in values)
    print(
        f"{kind}: {overall:.2f}% above best known over {len(bounds)} ({groups}); bound {mean(bounds):.2f}%", flush=True
    )


def against_cp_sat(binary: str, data: Path, every: int) -> None:
    """A sample of each set that the solver's model covers, with one thread and the same time for both."""
    from cp_sat import least_makespan

    for kind, step in [("jobshop", 10), ("flexible", 6), ("hybrid", 6)]:
        sample = instances(data, kind)[:: step * every]
        found = [(own, search(binary, own)[0], least_makespan(own.routes(), own.seconds())) for own in sample]
        solved = [(own.gap(ours), own.gap(theirs)) for own, ours, theirs in found if theirs]
        means = [f"{mean(gaps):.2f}%" for gaps in zip(*solved, strict=True)]
        print(f"cp_sat, {kind}: a plan for {len(solved)} of {len(sample)}; there shopsim, CP-SAT: {means}", flush=True)


def robust(binary: str, data: Path, every: int) -> None:
    """Job shops with `spread: 0.5`, and the same time for each search."""
    gains = []
    for instance in instances(data, "jobshop")[: 50 : 5 * every]:
        policies = [{"name": name, "schedule": name, "seconds": instance.seconds()} for name in ["optimize", "robust"]]
        scenario = {"jobs": {"file": str(instance.file)}, "spread": 0.5, "replications": 20000, "policies": policies}
        done = run(binary, scenario)
        gains.append(100 * (1 - done.mean(policy=1) / done.mean(policy=0)))
    print(f"robust_plan: {mean(gains):.2f}% under optimize ({min(gains):.2f} to {max(gains):.2f})", flush=True)


def replay(binary: str, data: Path) -> None:
    """The whole process, less the same with few replications."""
    instance = instances(data, "jobshop")[20]
    policy = {"schedule": "optimize", "effort": 0.01}
    scenario = {"jobs": {"file": str(instance.file)}, "spread": 0.5, "policies": [policy]}
    for flags, count in [([], 2_000_000), (["--engine", "events"], 50_000)]:
        few, many = (run(binary, scenario, "--replications", str(more + 20_000), *flags).seconds for more in [0, count])
        each = 1e9 * (many - few) / (count * sum(len(route) for route in instance.routes()))
        print(f"replay {' '.join(flags)}: {each:.2f} ns per operation", flush=True)
