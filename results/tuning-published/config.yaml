# The Taguchi experiment behind the default parameters: precast tune tuning
# Each algorithm gets nine trials, on instances that the study does not use.
name: tuning
instances: {sizes: [30, 50, 70], count: 3, seed: 1957}
algorithms:
  - name: HIG_VNA
    levels: &hig {destroy: [2, 4, 8], temperature: [0, 0.02, 0.08]}
  - {name: HIG_LS1, levels: *hig}
  - {name: HIG_LS2, levels: *hig}
  - name: HIG_LS3
    levels: {<<: *hig, swap_probability: [0.2, 0.5, 0.8]}
  - name: HGA_LS2
    levels: &hga
      population: [20, 60, 180]
      crossover_rate: [0.5, 0.75, 0.95]
      mutation_rate: [0.1, 0.4, 0.9]
      tournament: [2, 3, 5]
  - {name: HGA_VNA, levels: *hga}
repetitions: 1
stop: {seconds_per_order: 0.04}
seed: 1957
