# Ten machines at 85% load, after Holthaus and Rajendran.
horizon: 1000000
warmup: 20000
replications: 100
stages: 10
jobs:
  generate:
    interarrival: {dist: exponential, mean: 20.588235}
    route: {random: {steps: {dist: integer, low: 4, high: 10}, time: {dist: integer, low: 1, high: 49}}}
    due: {flow_factor: 4}
policies: [spt]
