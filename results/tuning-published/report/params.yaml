algorithms:
  - {name: HIG_VNA, params: {temperature: 0, destroy: 6}}
  - {name: HIG_LS1, params: {temperature: 0, destroy: 6}}
  - {name: HIG_LS2, params: {temperature: 0, destroy: 3}}
  - {name: HIG_LS3, params: {temperature: 0, destroy: 6, swap_probability: 0.05}}
  - {name: HGA_LS2, params: {population: 40, crossover_rate: 0.4, mutation_rate: 0.6, tournament: 2}}
  - {name: HGA_VNA, params: {population: 6, crossover_rate: 0.4, mutation_rate: 0.8, tournament: 2}}
