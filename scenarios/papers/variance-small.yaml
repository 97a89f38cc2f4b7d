# Eren's small problems, against branch and bound. This takes minutes.
# Where the optimum is not proven within the effort, the report says so, and the gap is to the best order found.
name: Completion time variance, small problems
replications: 30
reference: exact
factors: {n: [10, 15, 20, 25, 30]}
objective: ctv
stages: 2
stage_defaults: {learning: {index: -0.322}}
jobs:
  generate:
    count: $n
    times: [&time {dist: integer, low: 1, high: 100}, *time]
policies:
  - {sequence: exact, effort: 0.1}
  - {name: H1, sequence: insertion, start: johnson}
  - {name: H2, sequence: insertion, start: spt}
  - {name: H3, sequence: insertion, start: {sequence: spt, stage: S1}}
  - {name: H4, sequence: insertion, start: {sequence: spt, stage: S2}}
