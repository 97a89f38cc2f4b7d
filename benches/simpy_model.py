"""A flow shop in SimPy, written as its tutorials would. Prints each replication's makespan.

usage: python3 benches/simpy_model.py REPLICATIONS JOBS BANK...
"""

import random
import sys
from collections.abc import Generator

import simpy


def job(env: simpy.Environment, banks: list[simpy.Resource]) -> Generator[simpy.Event, None, None]:
    for bank in banks:
        with bank.request() as turn:
            yield turn
            yield env.timeout(random.uniform(10, 30) * bank.capacity)


def main() -> None:
    replications, jobs, *sizes = map(int, sys.argv[1:])
    random.seed(1)
    for _ in range(replications):
        env = simpy.Environment()
        banks = [simpy.Resource(env, size) for size in sizes]
        for _ in range(jobs):
            env.process(job(env, banks))
        env.run()
        print(env.now)


if __name__ == "__main__":
    main()
