# Draws from every source of chance, so that a change to any of them shows.
replications: 12
realization: [uniform, normal, negative_exponential, positive_linear]
stages:
  - {machines: 2, setup: {change: [0, 2]}}
  - {transport: [0, 1], failures: {between: {dist: exponential, mean: 20}, repair: {dist: weibull, shape: 2, scale: 3}}}
  - {}
jobs:
  generate:
    count: 5
    type: [a, b]
    interarrival: {dist: gamma, mean: 2, sd: 1}
    times:
      - [{dist: integer, low: 1, high: 4}, {dist: triangular, low: 4, mode: 5, high: 9}]
      - {dist: lognormal, mean: 3, sd: 1}
      - [{dist: empirical, values: [1, 2]}, {dist: pert, low: 2, mode: 3, high: 6}]
policies: [{sequence: random, dispatch: random}]
