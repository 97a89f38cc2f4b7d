# Eren's worked example: completion time variance on two machines that learn.
name: Completion time variance, the example
objective: ctv
stages: 2
stage_defaults: {learning: {index: -0.322}}
jobs:
  - times: [72, 40]
  - times: [90, 93]
  - times: [9, 45]
  - times: [18, 43]
  - times: [27, 36]
  - times: [31, 18]
  - times: [21, 81]
  - times: [18, 91]
  - times: [2, 62]
  - times: [69, 38]
policies:
  - exact
  - {name: H1, sequence: insertion, start: johnson}
  - {name: H2, sequence: insertion, start: spt}
  - {name: H3, sequence: insertion, start: {sequence: spt, stage: S1}}
  - {name: H4, sequence: insertion, start: {sequence: spt, stage: S2}}
