# The job shop of Law's Simulation Modeling and Analysis, section 2.7, with more time between arrivals.
horizon: 22000
warmup: 2000
replications: 100
stages: [{name: s1, machines: 3}, {name: s2, machines: 2}, {name: s3, machines: 4}, {name: s4, machines: 3}, s5]
routes:
  A:
    - s3: {dist: erlang, k: 2, mean: 0.5}
    - s1: {dist: erlang, k: 2, mean: 0.6}
    - s2: {dist: erlang, k: 2, mean: 0.85}
    - s5: {dist: erlang, k: 2, mean: 0.5}
  B:
    - s4: {dist: erlang, k: 2, mean: 1.1}
    - s1: {dist: erlang, k: 2, mean: 0.8}
    - s3: {dist: erlang, k: 2, mean: 0.75}
  C:
    - s2: {dist: erlang, k: 2, mean: 1.2}
    - s5: {dist: erlang, k: 2, mean: 0.25}
    - s1: {dist: erlang, k: 2, mean: 0.7}
    - s4: {dist: erlang, k: 2, mean: 0.9}
    - s3: {dist: erlang, k: 2, mean: 1.0}
jobs: {generate: {type: {A: 3, B: 5, C: 2}, interarrival: {dist: exponential, mean: 0.32}}}
policies: [fifo]
