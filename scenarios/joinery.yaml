# The orders come from a spreadsheet. Its times are estimates, good to about a quarter either way.
name: Joinery
time_unit: min
replications: 5000
stages: [{name: Saw}, {name: Mould}, {name: Assemble, machines: 2}, {name: Finish}]
jobs: {file: joinery-orders.csv}
spread: 0.25
objective: total_tardiness
policies: [listed, spt, edd, atc, optimize]
