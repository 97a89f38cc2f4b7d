"""Runs the same shops in shopsim, SimPy and simu-des, checks that they agree, and prints the speed ratios.

usage: python3 benches/compare.py [real] [rivals] [costs] [scaling] [growth] [floors] [endless] [reading]
It needs `pip install simpy`.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean, stdev
from typing import Any

from command import ROOT, Run, built, run, shopsim

LINE, HYBRID = [1] * 10, [3, 4, 2, 4, 3]
REPEATS = 3


def shop(jobs: int, banks: list[int], replications: int, **more: Any) -> dict[str, Any]:
    return {
        "replications": replications,
        "stages": [{"machines": size} for size in banks],
        "jobs": [{"quantity": jobs, "times": [[10 * size, 30 * size] for size in banks]}],
        "policies": ["listed"],
        **more,
    }


def fastest(binary: str, scenario: dict[str, Any], *flags: str, threads: int = 1) -> Run:
    return min((run(binary, scenario, *flags, threads=threads) for _ in range(REPEATS)), key=lambda done: done.seconds)


def timed(command: list[str]) -> tuple[float, list[float]]:
    """The seconds that a rival takes, and the figures that it prints."""
    began = time.perf_counter()
    printed = subprocess.check_output(command, text=True)
    return time.perf_counter() - began, [float(word) for word in printed.split()]


def check_agreement(name: str, ours: float, theirs: list[float]) -> None:
    if abs(mean(theirs) - ours) > 4 * stdev(theirs) / len(theirs) ** 0.5:
        raise SystemExit(f"{name}: the means differ: {ours} and {mean(theirs)}")


def rival(command: list[str], jobs: int, banks: list[int], replications: int) -> tuple[float, list[float]]:
    """Nanoseconds an operation, and the makespans."""
    seconds, makespans = min(timed([*command, *map(str, [replications, jobs, *banks])]) for _ in range(REPEATS))
    return 1e9 * seconds / (replications * jobs * len(banks)), makespans


def real(binary: str) -> None:
    """The two take turns, so that both meet the machine's slow and fast spells."""
    print("| floor | shopsim, ms a replication | SimPy | × SimPy | shopsim's mean | SimPy's |")
    for name, metric, warmup, horizon in [
        ("products", "mean_flow", 2_000, 22_000),
        ("random_routes", "mean_flow", 20_000, 1_000_000),
        ("transfer_line", "throughput", 2_000, 200_000),
    ]:
        simpy = [sys.executable, str(ROOT / "benches/simpy_floors.py"), name, "1", str(warmup), str(horizon)]
        file = ROOT / f"benches/floors/{name}.yaml"
        rounds = [(run(binary, file), timed([*simpy, str(seed)])) for seed in range(2 * REPEATS)]
        ours = min((own for own, _ in rounds), key=lambda done: done.seconds)
        theirs, figures = min(seconds for _, (seconds, _) in rounds), [figures[0] for _, (_, figures) in rounds]
        check_agreement(name, ours.mean(metric), figures)
        each = ours.seconds / ours.results["replications"]
        costs = f"{1e3 * each:.1f} | {1e3 * theirs:.0f} | {theirs / each:.0f}"
        print(f"| {name} | {costs} | {ours.mean(metric):.4g} | {mean(figures):.4g} |", flush=True)


def rivals(binary: str) -> None:
    simpy = [sys.executable, str(ROOT / "benches/simpy_model.py")]
    simu = [built("bench", "--no-run", "--bench", "simu_des_model")]
    print("| workload | shopsim, ns | SimPy, ns | simu-des, ns | × SimPy | × simu-des |")
    for name, jobs, banks, replications, engine in [
        ("line", 100, LINE, 1_000_000, "auto"),
        ("hybrid", 200, HYBRID, 200_000, "auto"),
        ("hybrid, event engine", 200, HYBRID, 50_000, "events"),
    ]:
        ours = fastest(binary, shop(jobs, banks, replications), "--engine", engine)
        cost = 1e9 * ours.seconds / (replications * jobs * len(banks))
        others = [rival(simpy, jobs, banks, 300), rival(simu, jobs, banks, 8000)]
        for _, makespans in others:
            check_agreement(name, ours.mean(), makespans)
        costs = " | ".join(f"{other:.0f}" for other, _ in others)
        print(f"| {name} | {cost:.2f} | {costs} | {others[0][0] / cost:.0f} | {others[1][0] / cost:.1f} |", flush=True)


def costs(binary: str) -> None:
    line = shop(100, LINE, 500_000)
    base = fastest(binary, line).seconds
    for shape in ["normal", "negative_exponential", "positive_linear"]:
        print(f"{shape}: {fastest(binary, {**line, 'realization': shape}).seconds / base:.2f} × uniform")
    orders = [random.Random(seed).sample([f"1-{job + 1}" for job in range(100)], 100) for seed in range(4)]
    policies = ["listed", *({"name": f"order {index}", "sequence": order} for index, order in enumerate(orders))]
    further = (fastest(binary, {**line, "policies": policies}).seconds - base) / len(orders)
    print(f"a further policy: {further / base:.2f} × the first")
    small = shop(100, LINE, 4_000, factors={"cell": list(range(400))}, seed="$cell")
    for name, scenario in [("one big cell", shop(100, LINE, 2_000_000)), ("400 small cells", small)]:
        one, two = (fastest(binary, scenario, threads=threads).seconds for threads in [1, 2])
        print(f"two threads, {name}: {one / two:.2f} ×")
    print(f"ten million replications of 10 × 3: {run(binary, shop(10, [1] * 3, 10**7), threads=2).megabytes:.0f} MB")


def scaling(binary: str) -> None:
    def cost(jobs: int, banks: list[int], engine: str) -> str:
        operations = 6e7 if engine == "events" else 2e8 if max(banks) > 1 else 2e9
        replications = int(operations / (jobs * len(banks)))
        done = fastest(binary, shop(jobs, banks, replications), "--engine", engine, "--trace", "0")
        return f"{1e9 * done.seconds / operations:.1f}"

    for name, banks, engine in [("line", LINE, "auto"), ("hybrid", HYBRID, "auto"), ("events", HYBRID, "events")]:
        print(f"{name}, 100 and 100,000 jobs: {cost(100, banks, engine)} and {cost(100_000, banks, engine)} ns")
    for engine in ["auto", "events"]:
        few, many = (cost(2000, [size] * 5, engine) for size in [2, 200])
        print(f"banks of 2 and of 200, engine {engine}: {few} and {many} ns", flush=True)


def growth(binary: str) -> None:
    def job(number: int, count: int) -> dict[str, Any]:
        draw = random.Random(number)
        times = [draw.randint(1, 99) for _ in range(3)]
        return {"type": f"T{draw.randrange(count // 4)}", "times": times, "due": draw.randrange(50 * count)}

    def backlog(rule: str, count: int) -> float:
        jobs = [job(number, count) for number in range(count)]
        scenario = {"stages": 3, "stage_defaults": {"setup": {"change": 10}}, "spread": 0.2, "jobs": jobs}
        few, many = (
            fastest(binary, {**scenario, "policies": [rule], "replications": runs // count}, "--trace", "0").seconds
            for runs in [100_000, 500_000]
        )
        return 1e9 * (many - few) / (3 * 400_000)

    def plant(stages: int, products: int, steps: int) -> float:
        draw = random.Random(1)
        ways = {
            f"P{own}": [{f"S{1 + at}": [1, 3]} for at in draw.sample(range(stages), steps)] for own in range(products)
        }
        visits = max(sum(way.count({f"S{1 + at}": [1, 3]}) for way in ways.values()) for at in range(stages))
        gap = 2 * visits / products / 0.9
        stream = {"type": dict.fromkeys(ways, 1), "interarrival": {"dist": "exponential", "mean": gap}}
        scenario = {"stages": stages, "routes": ways, "jobs": {"generate": stream}, "policies": ["fifo"]}
        done = fastest(binary, {**scenario, "horizon": 2e5 * gap / steps, "replications": 100}, "--trace", "0")
        return 1e9 * done.seconds / 2e7

    for rule in ["atc", "atcs", "critical_ratio", "least_setup"]:
        print(
            f"{rule}, 1,000 and 10,000 jobs: {backlog(rule, 1000):.0f} and {backlog(rule, 10_000):.0f} ns", flush=True
        )
    print(f"plants of 20 and of 200 stages: {plant(20, 5, 4):.0f} and {plant(200, 50, 40):.0f} ns")
    times = [[random.Random(100 * job + stage).randint(1, 99) for stage in range(5)] for job in range(400)]
    hybrid = {"stages": [{"machines": size} for size in HYBRID], "jobs": times, "policies": ["neh"]}
    for build in [binary, *os.environ.get("BASELINE", "").split()]:
        print(f"neh on 400 jobs and five banks: {fastest(build, hybrid).seconds:.2f} s")


def floors(binary: str) -> None:
    """The event engine on each kind of floor. BASELINE may name another build, to run beside it."""
    setups, buffers = {"setup": {"change": [1, 3]}}, {"buffer": 2}
    failures = {"failures": {"between": {"dist": "exponential", "mean": 300}, "repair": 10}}
    for name, rule, stage in [
        ("fifo", "fifo", {}),
        ("spt", "spt", {}),
        ("atc", "atc", {}),
        ("buffers", "fifo", buffers),
        ("setups", "fifo", setups),
        ("failures", "fifo", failures),
        ("spt with all three", "spt", {**buffers, **setups, **failures}),
    ]:
        replications = 2000 if rule == "atc" else 8000
        scenario = shop(200, HYBRID, replications, stage_defaults=stage, policies=[{"dispatch": rule}])
        scenario["jobs"] = [{**scenario["jobs"][0], "quantity": 50, "due": 1000 * lot} for lot in range(1, 5)]
        builds = [binary, *os.environ.get("BASELINE", "").split()]
        rounds = [[run(build, scenario, "--engine", "events").seconds for build in builds] for _ in range(2 * REPEATS)]
        costs = [1e9 * min(seconds) / (replications * 200 * len(HYBRID)) for seconds in zip(*rounds, strict=True)]
        against = "".join(f", {costs[0] / other:.2f} × the baseline" for other in costs[1:])
        print(f"{name}: {costs[0]:.0f} ns{against}", flush=True)


def endless(binary: str) -> None:
    for jobs in [3_000_000, 30_000_000]:
        flags = ["--set", f"horizon={1.1 * jobs:.0f}", "--replications", "1", "--policy", "edd"]
        done = run(binary, ROOT / "scenarios/job-shop.yaml", *flags)
        output = done.mean("output")
        print(
            f"{output:,.0f} jobs in one replication: {done.megabytes:.0f} MB, {1e9 * done.seconds / output:.0f} ns each"
        )


def reading(binary: str) -> None:
    def seconds(file: Path) -> float:
        began = time.perf_counter()
        subprocess.run([binary, "check", str(file), "--policy", "listed"], check=True, capture_output=True)
        return time.perf_counter() - began

    for jobs in [10_000, 100_000]:
        rows = [(f"J{job}", ",".join(str(random.randint(1, 99)) for _ in range(10))) for job in range(jobs)]
        table = "job," + ",".join(f"M{stage}" for stage in range(10)) + "".join(f"\n{id},{row}" for id, row in rows)
        scenario = "stages: 10\njobs:" + "".join(f"\n- {{id: {id}, times: [{row}]}}" for id, row in rows)
        with tempfile.TemporaryDirectory() as folder:
            for file, text in [(Path(folder, "jobs.csv"), table), (Path(folder, "jobs.yaml"), scenario)]:
                file.write_text(text)
                print(f"reading {jobs} jobs × 10 as {file.suffix}: {min(seconds(file) for _ in range(REPEATS)):.3f} s")


def main() -> None:
    parts = {part.__name__: part for part in [real, rivals, costs, scaling, growth, floors, endless, reading]}
    if not set(sys.argv[1:]) <= set(parts):
        raise SystemExit(__doc__)
    binary = shopsim()
    for name in sys.argv[1:] or parts:
        parts[name](binary)


if __name__ == "__main__":
    main()
