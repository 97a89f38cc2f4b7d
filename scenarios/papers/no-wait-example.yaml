# Xie, Xing, Liu and Dong's worked example. Its schedule has two second-stage machines, where its text says five.
name: No-wait banks, the example
stages: [{machines: 2}, {machines: 2, no_wait: true}]
jobs:
  - times: [10, 7]
  - times: [12, 4]
  - times: [3, 20]
  - times: [5, 30]
  - times: [6, 9]
  - times: [11, 9]
  - times: [9, 13]
  - times: [4, 6]
policies: [lda, johnson, partition_lpt, partition_dual, exact]
