# Ten batches are washed, cooked and canned. Cooked food cannot wait, so canning follows at once.
name: Cannery
description: Tomorrow's ten batches must be canned by the end of the shift.
time_unit: min
seed: 42
replications: 10000
deadline: 480

stages:
  - {name: wash}
  - {name: cook, machines: 2, buffer: 2}
  - {name: can, no_wait: true}

# A time is a number, bounds [low, high], or a distribution.
jobs:
  - {id: beans, times: [[38, 50], [70, 100], 22]}
  - {id: peas, times: [[22, 30], [30, 44], 40]}
  - {id: soup, times: [[10, 16], {dist: lognormal, mean: 95, sd: 14}, 48]}
  - {id: corn, times: [[46, 62], [36, 52], 26]}
  - {id: beets, times: [[50, 70], [80, 110], 20]}
  - {id: pears, times: [[26, 36], [24, 34], 52]}
  - {id: plums, times: [[12, 18], [26, 38], 44]}
  - {id: stew, times: [[28, 40], {dist: triangular, low: 85, mode: 100, high: 135}, 36]}
  - {id: salsa, times: [[40, 56], [40, 60], 16]}
  - {id: jam, times: {cook: [50, 76], can: 30}} # the fruit comes washed

policies: [listed, spt, palmer, neh, robust]
objective: makespan
