name: Board line with rework
description: >
  Boards are assembled, soldered and tested, and some go to repair and back to the test. There are always orders,
  so the number of carriers decides how many boards are in the line. How many carriers are worth having?
time_unit: min
warmup: 480
horizon: 10080
replications: 30

factors:
  carriers: [4, 8, 16]
wip_limit: $carriers

stages:
  - {name: assemble, machines: 2}
  - {name: solder, failures: {between: {dist: exponential, mean: 400}, repair: [10, 30]}}
  - test
  - repair
  - pack

jobs:
  generate:                               # no interarrival and no count: an endless supply
    route:
      - assemble: {dist: erlang, k: 4, mean: 7}
      - solder: 3.4
      - {at: test, time: [2.5, 4], then: {repair: 0.15, scrap: 0.02, pack: 0.83}}
      - {at: repair, time: {dist: exponential, mean: 10, shift: 4}, then: test}
      - pack: [1, 3]

policies: [fifo]
