name: Die-casting cell
description: >
  Two operators tend four presses, one fitter repairs and services them, and a forklift takes the castings to the oven
  and on to the finishing benches. What holds the cell back, and does it pay to hold orders in a pool?
time_unit: min
warmup: 2000
horizon: 30000
replications: 20

resources:
  - {name: operator, count: 2, priority: [unload]}
  - {name: fitter, priority: [repair]}
  - {name: forklift}
  - {name: rack, count: 14}                  # a casting lies on one from the press until it is finished

travel: {press: {oven: 2, bench: 3}, oven: {bench: 1.5}}

stages:
  - name: press
    machines: 4
    load: [2, 4]
    unload: [1, 3]
    setup: {change: 8}
    failures: {between: {dist: exponential, mean: 600}, repair: {dist: lognormal, mean: 40, sd: 25}}
    maintenance: {every: 480, takes: 20}
    needs: {setup: operator, load: operator, unload: operator, repair: fitter, maintenance: fitter}
  - name: oven
    batch: {size: 8, min: 4, wait: 30}
    needs: {transport: forklift}
  - name: bench
    machines: 2
    needs: {transport: forklift, process: operator}

routes:
  bracket:
    - {at: press, time: [14, 22], take: rack}
    - oven: 45
    - {at: bench, time: [3, 7], give: rack}
  cover:
    - {at: press, time: [24, 36], take: rack}
    - oven: 60
    - {at: bench, time: [6, 12], give: rack}

jobs:
  generate:
    type: {bracket: 3, cover: 2}
    interarrival: {dist: exponential, mean: 12}
    due: {flow_factor: 3}

policies:
  - fifo
  - spt
  - least_setup
  - {name: pooled, dispatch: least_setup, release: {norm: 500, every: 30}}
