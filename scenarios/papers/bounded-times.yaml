# Allahverdi and Aydilek: two machines, and only bounds on each time.
# The paper gives neither the job counts nor the exponentials' rate; these are assumed.
name: Bounded times on two machines
replications: 1000
reference: hindsight

factors:
  n: [20, 40, 60, 80, 100]
  delta: [10, 20, 40, 50, 100]
realization:
  - uniform
  - negative_exponential
  - positive_exponential
  - negative_linear
  - positive_linear
  - normal
  - {shape: normal, sigmas: 7}

stages: 2
jobs:
  generate:
    count: $n
    times:
      - &bounds
        - {dist: uniform, low: 1, high: $delta}
        - {dist: uniform, low: $delta, high: $(2 * delta)}
      - *bounds

policies:
  - {name: H1, sequence: johnson, lambda: 0}
  - {name: H2, sequence: johnson, lambda: 0.25}
  - {name: H3, sequence: johnson, lambda: 0.5}
  - {name: H4, sequence: johnson, lambda: 0.75}
  - {name: H5, sequence: johnson, lambda: 1}
