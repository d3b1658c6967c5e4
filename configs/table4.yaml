# The published comparison, in full: 2,400 runs and 17 CPU-hours.
# The parameters are what `precast tune tuning` chose.
name: table4
instances: {sizes: [20, 30, 50, 70], count: 10, seed: 2022}
algorithms:
  - {name: HIG_VNA, params: {destroy: 8, temperature: 0.02}}
  - {name: HIG_LS1, params: {destroy: 4, temperature: 0.02}}
  - {name: HIG_LS2, params: {destroy: 4, temperature: 0.02}}
  - {name: HIG_LS3, params: {destroy: 4, temperature: 0.02, swap_probability: 0.8}}
  - {name: HGA_LS2, params: {population: 60, crossover_rate: 0.5, mutation_rate: 0.9, tournament: 5}}
  - {name: HGA_VNA, params: {population: 180, crossover_rate: 0.75, mutation_rate: 0.9, tournament: 5}}
best_known: ../instances/best_known.csv
repetitions: 10
stop: {seconds_per_order: 0.6}
seed: 2022
