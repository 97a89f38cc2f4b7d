# Only bounds are known for each time. Which order holds up however the times fall between them?
name: Stress test of a five-machine line
time_unit: min
replications: 20000
jobs: {taillard: 31}
spread: 0.3
realization: [uniform, normal, negative_exponential, positive_exponential, positive_linear]
policies: [palmer, cds, gupta, johnson_multi, neh]
