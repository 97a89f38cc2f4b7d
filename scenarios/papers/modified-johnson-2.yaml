# The second worked example of the modified Johnson's algorithm.
name: Modified Johnson, example 2
stages: 5
jobs:
  - times: [6, 4, 1, 2, 8]
  - times: [5, 5, 3, 4, 9]
  - times: [4, 3, 4, 5, 7]
  - times: [7, 2, 2, 1, 5]
policies:
  - johnson_multi
  - {name: Johnson as printed, sequence: [3, 1, 2, 4]}
  - palmer
  - {name: Palmer as printed, sequence: [2, 3, 1, 4]}
  - exact
