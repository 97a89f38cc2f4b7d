# Pumps arrive at random and are promised back in four times their work. Which one should a free bench take?
name: Repair depot
time_unit: h
replications: 200
warmup: 200
wip_limit: 25
objective: mean_flow

stages:
  - {name: strip}
  - {name: repair, machines: 3}
  - {name: test}

jobs:
  generate:
    count: 1000
    interarrival: {dist: exponential, mean: 2}
    times:
      - {dist: triangular, low: 0.5, mode: 1, high: 2.5}
      - {dist: lognormal, mean: 5.2, sd: 3.5}
      - {dist: uniform, low: 0.5, high: 2}
    due: {flow_factor: 4}

policies:
  - fifo
  - {name: shortest first, dispatch: spt}
  - {name: earliest due, dispatch: edd}
  - least_work
  - atc
