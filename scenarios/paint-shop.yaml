# Cabinets are blasted, painted and cured. Changing colour costs time, most of all from dark to light.
name: Paint shop
description: Can the week's 24 cabinets be done by Wednesday noon?
time_unit: h
replications: 2000
deadline: 60

stage_defaults:
  shifts: {period: 24, open: [[6, 22]]}
stages:
  - name: blast
    failures: {between: {dist: exponential, mean: 12}, repair: {dist: lognormal, mean: 0.8, sd: 0.4}}
  - name: paint
    buffer: 2
    machines: [{name: new booth}, {name: old booth, speed: 0.8, types: [grey, black]}]
    setup:
      initial: 0.3
      change:
        white: {grey: 0.3, black: 0.3}
        grey: {white: 1.2, black: 0.3}
        black: {white: 1.8, grey: 0.9}
  - name: cure
    machines: 2
    buffer: 1
    transport: 0.1
    shifts: null # the ovens run through the night

jobs:
  - {id: K, type: black, quantity: 4, times: [[0.9, 1.3], [1.6, 2.2], 2]}
  - {id: W, type: white, quantity: 5, times: [[0.6, 1.0], [1.8, 2.6], 2.5]}
  - {id: G, type: grey, quantity: 6, times: [[1.1, 1.7], [1.4, 2.0], 2]}
  - {id: V, type: white, quantity: 4, times: [[1.2, 1.8], [1.0, 1.6], 1.5]}
  - {id: L, type: black, quantity: 5, times: [[0.5, 0.9], [2.2, 3.0], 2.5]}

policies:
  - listed
  - spt
  - {name: least setup, dispatch: least_setup}
  - neh
  - optimize
