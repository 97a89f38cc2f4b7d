# Eren's large problems. The gap is to the best of the four heuristics on each problem.
name: Completion time variance, large problems
replications: 30
reference: best
factors: {n: [40, 50, 100, 200, 300, 400, 500]}
objective: ctv
stages: 2
stage_defaults: {learning: {index: -0.322}}
jobs:
  generate:
    count: $n
    times: [&time {dist: integer, low: 1, high: 100}, *time]
policies:
  - {name: H1, sequence: insertion, start: johnson}
  - {name: H2, sequence: insertion, start: spt}
  - {name: H3, sequence: insertion, start: {sequence: spt, stage: S1}}
  - {name: H4, sequence: insertion, start: {sequence: spt, stage: S2}}
