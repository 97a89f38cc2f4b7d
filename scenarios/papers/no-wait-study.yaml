# Xie, Xing, Liu and Dong's experiment: Table 3 is the variance table, and Table 4 the gap by `proportional` and `s`.
# The paper's ratio is 1 + gap / 100.
name: No-wait banks, the experiment
replications: 10
reference: stage_bound

factors:
  proportional: [0, 1] # whether times grow with the number of machines
  s: [0.1, 0.3] # the times' standard deviation over their mean
  size: [10, 100] # jobs per machine
  machines: [{m1: 3, m2: 4}, {m1: 8, m2: 10}]
  dist: [normal, uniform]
  mu: [50, 500]

stages:
  - {machines: $m1}
  - {machines: $m2, no_wait: true}
jobs:
  generate:
    count: $(size * (m1 + m2))
    times:
      - {dist: $dist, mean: $(mu * m1 ^ proportional), sd: $(s * mu * m1 ^ proportional)}
      - {dist: $dist, mean: $(mu * m2 ^ proportional), sd: $(s * mu * m2 ^ proportional)}

policies:
  - {name: H1, sequence: partition_dual}
  - {name: H2, sequence: partition_lpt}
  - {name: H3, sequence: johnson}
  - {name: H4, sequence: johnson_per_machine}
  - {name: H5, sequence: lda}
