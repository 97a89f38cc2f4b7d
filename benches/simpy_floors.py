"""Three floors in SimPy, written as its users would. Prints each replication's mean flow time or throughput.

usage: python3 benches/simpy_floors.py products|random_routes|transfer_line REPLICATIONS WARMUP HORIZON SEED
"""

import random
import sys
from collections.abc import Generator
from statistics import mean
from typing import Any

import simpy

Process = Generator[simpy.Event, Any, None]

# The job shop of Law's Simulation Modeling and Analysis: each product's share, and its stations with their mean times.
BANKS = [3, 2, 4, 3, 1]
PRODUCTS = [
    (3, [(2, 0.5), (0, 0.6), (1, 0.85), (4, 0.5)]),
    (5, [(3, 1.1), (0, 0.8), (2, 0.75)]),
    (2, [(1, 1.2), (4, 0.25), (0, 0.7), (3, 0.9), (2, 1.0)]),
]


def products(warmup: float, horizon: float) -> float:
    env = simpy.Environment()
    stations = [simpy.Resource(env, size) for size in BANKS]
    shares, routes = zip(*PRODUCTS, strict=True)
    flows: list[float] = []

    def job(route: list[tuple[int, float]]) -> Process:
        came = env.now
        for station, time in route:
            with stations[station].request() as turn:
                yield turn
                yield env.timeout(random.expovariate(2 / time) + random.expovariate(2 / time))
        if env.now > warmup:
            flows.append(env.now - came)

    def source() -> Process:
        while True:
            env.process(job(random.choices(routes, shares)[0]))
            yield env.timeout(random.expovariate(1 / 0.32))

    env.process(source())
    env.run(horizon)
    return mean(flows)


def random_routes(warmup: float, horizon: float) -> float:
    env = simpy.Environment()
    machines = [simpy.PriorityResource(env) for _ in range(10)]
    flows: list[float] = []

    def job() -> Process:
        came = env.now
        for machine in random.sample(machines, random.randint(4, 10)):
            time = random.randint(1, 49)
            with machine.request(priority=time) as turn:
                yield turn
                yield env.timeout(time)
        if env.now > warmup:
            flows.append(env.now - came)

    def source() -> Process:
        while True:
            env.process(job())
            yield env.timeout(random.expovariate(1 / 20.588235))

    env.process(source())
    env.run(horizon)
    return mean(flows)


def transfer_line(warmup: float, horizon: float) -> float:
    env = simpy.Environment()
    buffers = [simpy.Store(env, 2) for _ in range(4)]
    fitter = simpy.Resource(env)
    made = 0

    def machine(before: simpy.Store | None, after: simpy.Store | None) -> Process:
        nonlocal made
        life = random.expovariate(1 / 100)
        while True:
            part = (yield before.get()) if before else object()
            left = random.uniform(2, 6)
            while life < left:
                yield env.timeout(life)
                left -= life
                with fitter.request() as turn:
                    yield turn
                    yield env.timeout(random.expovariate(1 / 10))
                life = random.expovariate(1 / 100)
            yield env.timeout(left)
            life -= left
            if after:
                yield after.put(part)
            elif env.now > warmup:
                made += 1

    for before, after in zip([None, *buffers], [*buffers, None], strict=True):
        env.process(machine(before, after))
    env.run(horizon)
    return made / (horizon - warmup)


def main() -> None:
    floor = {own.__name__: own for own in [products, random_routes, transfer_line]}[sys.argv[1]]
    random.seed(int(sys.argv[5]))
    for _ in range(int(sys.argv[2])):
        print(floor(float(sys.argv[3]), float(sys.argv[4])))


if __name__ == "__main__":
    main()
