# Is a third tester worth more than a longer conveyor? Each design is judged by its profit in a week of 80 hours.
name: Circuit board line, what if
time_unit: min
horizon: 5100
warmup: 300
replications: 200

factors:
  testers: [2, 3, 4]
  places: [0, 2, 5, 10]
  test_time: [6, 8]   # simple boards or hard ones: not ours to choose
decide: [testers, places]
metrics:
  profit: 12 * output - 1800 * testers - 90 * places   # a week's margin, less the cost of testers and conveyors
objective: {maximize: profit}
require: [mean_flow <= 45]

stages:
  - name: place
    failures: {between: {dist: exponential, mean: 90}, repair: {dist: exponential, mean: 6}}
  - {name: solder, buffer: $places}
  - name: test
    machines: $testers
    buffer: $places
    failures: {between: {dist: exponential, mean: 120}, repair: {dist: exponential, mean: 10}}

jobs:
  generate:   # an endless supply of boards
    route:
      - place: [2.5, 3.5]
      - solder: {dist: gamma, mean: 2.8, sd: 0.9}
      - test: {dist: lognormal, mean: $test_time, sd: 3}

policies: [fifo]
