name: Machine shop
description: >
  Orders for gears, shafts and housings keep coming, and each takes its own way through the shop.
  Which rule should a free machine go by, so that the most orders are on time?
time_unit: h
warmup: 200
horizon: 4200
replications: 40
objective: service_level

stages:
  - saw
  - {name: lathe, machines: 2}
  - {name: mill, machines: 2, setup: {change: 0.2}}
  - drill
  - {name: harden, machines: unlimited}   # sent out, so it only takes time
  - grind

routes:
  gear:
    - saw: [0.4, 0.8]
    - lathe: [1, 2.4]
    - mill: [1.5, 3.5]
    - harden: 8
    - grind: [0.8, 1.6]
  shaft:
    - saw: [0.5, 1.1]
    - lathe: [1, 3]
    - grind: [0.5, 1.3]
    - lathe: [0.3, 0.7]                   # back for the threads
  housing:
    - mill: [2, 4.6]
    - either: {drill: [2, 4], mill: [1.5, 2.5]}
    - saw: [0.2, 0.4]

jobs:
  generate:
    type: {gear: 4, shaft: 4, housing: 2}
    interarrival: {dist: exponential, mean: 1.1}
    due: {flow_factor: 3}

policies:
  - fifo
  - spt
  - edd
  - atc
  - {name: look ahead, formula: 2 * time + next_queue + next_time}
