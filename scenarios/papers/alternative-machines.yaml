# Hsu, Kuo, Yang and Chern's Table 1. Machine k of the first stage can run job types 1 to k.
# The paper does not say how types are drawn; all are taken as equally likely.
name: Alternative machines
replications: 100
reference: type_bound

factors:
  q: [5, 10] # the longest second-stage time
  m: [2, 5, 8]
  n: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 150, 200, 250, 300]

stages:
  - {name: first, machines: $m, eligibility: nested}
  - {name: second}
jobs:
  generate:
    count: $n
    type: {dist: integer, low: 1, high: $m}
    times:
      - {dist: integer, low: 1, high: 20}
      - {dist: integer, low: 1, high: $q}

policies:
  - {name: LPT-TF, sequence: lpt, stage: second, assign: type_fix}
  - {name: LPT-FF, sequence: lpt, stage: second, assign: first_fit}
  - {name: LPT-BF, sequence: lpt, stage: second, assign: best_fit}
  - {name: LPT-RD, sequence: lpt, stage: second, assign: random}
  - {name: J-TF, sequence: johnson_typed, assign: type_fix}
  - {name: J-FF, sequence: johnson_typed, assign: first_fit}
  - {name: J-BF, sequence: johnson_typed, assign: best_fit}
  - {name: J-RD, sequence: johnson_typed, assign: random}
