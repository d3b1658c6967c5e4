# A new algorithm against the article's six. Their runs are copied from the published study, so only its own are done.
name: baseline
instances: {sizes: [20, 30, 50, 70], count: 10, seed: 2022}
algorithms:
  - {name: "late_acceptance:solve", label: LAHC}
  - {name: HIG_VNA, params: {destroy: 6, temperature: 0}}
  - {name: HIG_LS1, params: {destroy: 6, temperature: 0}}
  - {name: HIG_LS2, params: {destroy: 3, temperature: 0}}
  - {name: HIG_LS3, params: {destroy: 6, temperature: 0, swap_probability: 0.05}}
  - {name: HGA_LS2, params: {population: 40, crossover_rate: 0.4, mutation_rate: 0.6, tournament: 2}}
  - {name: HGA_VNA, params: {population: 6, crossover_rate: 0.4, mutation_rate: 0.8, tournament: 2}}
focus: LAHC
repetitions: 10
stop: {evaluations_per_order: 100000}
reuse: [../results/table4-evaluations-published]
best_known: ../instances/best_known.csv
seed: 2022
