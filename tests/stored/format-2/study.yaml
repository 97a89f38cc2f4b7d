# Factors, a search, streamed percentiles, and cells that are whole in one shard or cut between two.
replications: $runs
factors: {size: [{places: 0, runs: 40}, {places: 2, runs: 10100}]}
deadline: 24
wip_limit: 3
stages:
  - {name: cut, machines: 2, shifts: {period: 12, open: [[0, 10]]}}
  - {name: weld, buffer: $places, setup: {change: 1}, failures: {between: {dist: integer, low: 8, high: 30}, repair: 2, clock: calendar}}
jobs:
  - {id: frame, times: [{dist: integer, low: 3, high: 6}, 2], due: 12, quantity: 2}
  - {id: gate, times: [1, {dist: integer, low: 4, high: 7}], due: 9, release: 1}
policies: [{sequence: optimize, effort: 0.01}, fifo]
