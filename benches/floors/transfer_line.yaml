# Five machines that break down, with two places between them and one fitter.
horizon: 200000
warmup: 2000
replications: 100
resources: [{name: fitter}]
stage_defaults:
  buffer: 2
  failures: {between: {dist: exponential, mean: 100}, repair: {dist: exponential, mean: 10}}
  needs: {repair: fitter}
stages: 5
jobs: {generate: {times: [[2, 6], [2, 6], [2, 6], [2, 6], [2, 6]]}}
policies: [fifo]
