# The first worked example of the modified Johnson's algorithm.
name: Modified Johnson, example 1
stages: 4
jobs:
  - times: [7, 15, 14, 21]
  - times: [11, 18, 18, 6]
  - times: [2, 13, 11, 16]
  - times: [14, 4, 27, 14]
  - times: [18, 11, 32, 16]
policies:
  - johnson_multi
  - palmer
  - {name: Palmer as printed, sequence: [1, 5, 4, 3, 2]}
  - exact
