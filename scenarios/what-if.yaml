# Is a third tester worth more than a longer conveyor? Every combination of the factors is run.
name: Circuit board line, what if
time_unit: min
replications: 500
objective: throughput

factors:
  testers: [2, 3, 4]
  places: [0, 2, 5, 10]

stages:
  - name: place
    failures: {between: {dist: exponential, mean: 90}, repair: {dist: exponential, mean: 6}}
  - {name: solder, buffer: $places}
  - name: test
    machines: $testers
    buffer: $places
    failures: {between: {dist: exponential, mean: 120}, repair: {dist: exponential, mean: 10}}

jobs:
  - id: board
    quantity: 200
    times: [[2.5, 3.5], {dist: gamma, mean: 2.8, sd: 0.9}, {dist: lognormal, mean: 7, sd: 3}]

policies: [fifo]
