# Start it with: precast tune tuning
# Each algorithm gets 48 runs on each instance: 16 trials of 3 repetitions, or with one parameter 8 trials of 6.
name: tuning
title: Tuning Xiong and Chu's six algorithms
description: >-
  Which parameters should each algorithm have in the comparison? This Taguchi experiment chooses them on instances
  that the comparison does not use.
instances: {sizes: [30, 50, 70], count: 2, seed: 1957}
algorithms:
  - name: HIG_VNA
    params: &faithful {temperature: 0}
    levels: &hig {destroy: [2, 3, 4, 5, 6, 8, 10, 14]}
    repetitions: 6
  - {name: HIG_LS1, params: *faithful, levels: *hig, repetitions: 6}
  - {name: HIG_LS2, params: *faithful, levels: *hig, repetitions: 6}
  - name: HIG_LS3
    params: *faithful
    levels: {destroy: [2, 4, 6, 9], swap_probability: [0.01, 0.05, 0.5, 0.9]}
  - name: HGA_LS2
    levels: &hga
      population: [3, 6, 40, 120]
      crossover_rate: [0.05, 0.2, 0.4, 0.8]
      mutation_rate: [0.3, 0.6, 0.8, 1]
      tournament: [1, 2, 3, 6]
  - name: HGA_VNA
    levels: {<<: *hga, population: [3, 6, 14, 40]}
repetitions: 3
stop: {seconds_per_order: 0.03}
seed: 1957
