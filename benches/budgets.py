"""Whether each search keeps to its `seconds`, and whether the usual policies answer in seconds, on shops of every size.

usage: python3 benches/budgets.py [searches | usual]
"""

import sys
from typing import Any

from command import run, shopsim

SECONDS = 1.0
SETUP = {"setup": {"change": 5}, "machines": 2}
SHOPS: dict[str, dict[str, Any]] = {
    "line": {},
    "blocking": {"stage_defaults": {"buffer": 0}},
    "no-wait": {"stage_defaults": {"no_wait": True}},
    "tardiness": {"objective": "total_tardiness"},
    "flow time": {"objective": "mean_flow", "stage_defaults": {"learning": {"rate": 0.95}}},
    "banks": {"stage_defaults": {"machines": 2}},
    "banks, setups": {"stage_defaults": SETUP},
    "failures": {"stage_defaults": {"failures": {"between": {"dist": "exponential", "mean": 2}, "repair": 1}}},
}
SEARCHES: dict[str, dict[str, Any]] = {
    "optimize": {"sequence": "optimize"},
    "exact": {"sequence": "exact"},
    "robust": {"sequence": "robust"},
    "robust, p95": {"sequence": "robust", "risk": "p95"},
}


def scenario(shop: str, jobs: int) -> dict[str, Any]:
    """One set of jobs on five stages, with uncertain times and due dates."""
    times = [{"dist": "integer", "low": 1, "high": 99}] * 5
    due = {"dist": "integer", "low": 100, "high": 50 * jobs}
    recipe = {"count": jobs, "seed": 1, "type": list("abcdef"), "times": times, "due": due}
    return {"stages": 5, "spread": 0.3, "jobs": {"generate": recipe}, **SHOPS[shop]}


def searches(binary: str) -> None:
    """A search's time is that of the process, less the same run's with the listed order."""
    print(f"Seconds taken, of {SECONDS:g}\n| Shop | Jobs | {' | '.join(SEARCHES)} |")
    for shop in SHOPS:
        for jobs in (50, 1_000, 2_400, 10_000, 100_000):
            base = {**scenario(shop, jobs), "replications": 1}
            policies = [{"sequence": "listed"}] + [{**search, "seconds": SECONDS} for search in SEARCHES.values()]
            listed, *rest = (run(binary, {**base, "policies": [policy]}, "--trace", "0").seconds for policy in policies)
            print(f"| {shop} | {jobs:,} | {' | '.join(f'{seconds - listed:.2f}' for seconds in rest)} |", flush=True)


def usual(binary: str) -> None:
    print("| Shop | Jobs | Seconds | Replications | Policies |")
    for shop in ("line", "tardiness", "banks, setups"):
        for jobs in (200, 2_000, 20_000, 200_000, 2_000_000):
            done = run(binary, scenario(shop, jobs), threads=2)
            names = ", ".join(policy["name"] for policy in done.results["cells"][0]["policies"])
            figures = f"{done.seconds:.1f} | {done.results['replications']}"
            print(f"| {shop} | {jobs:,} | {figures} | {names} |", flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or ["searches", "usual"]:
        {"searches": searches, "usual": usual}[part](shopsim())
