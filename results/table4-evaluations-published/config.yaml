# This study as it was last run. It needs no file from outside this folder.
name: table4-evaluations-published
title: The six algorithms with the same number of evaluations
description: Does the ranking of Table 4 hold when every candidate sequence costs the same, as it probably did in the article's
  MATLAB? The six algorithms have the parameters, the 40 instances and the ten seeds of Table 4. Each run gets 100,000 evaluations
  for each order in place of a time, so it finds the same plan on any machine. This is the baseline to set a new algorithm
  against.
instances:
  sizes: [20, 30, 50, 70]
  count: 10
  seed: 2022
algorithms:
- name: HIG_VNA
  params: {destroy: 6, temperature: 0}
- name: HIG_LS1
  params: {destroy: 6, temperature: 0}
- name: HIG_LS2
  params: {destroy: 3, temperature: 0}
- name: HIG_LS3
  params: {destroy: 6, temperature: 0, swap_probability: 0.05}
- name: HGA_LS2
  params: {population: 40, crossover_rate: 0.4, mutation_rate: 0.6, tournament: 2}
- name: HGA_VNA
  params: {population: 6, crossover_rate: 0.4, mutation_rate: 0.8, tournament: 2}
repetitions: 10
stop: {evaluations_per_order: 100000}
best_known: inputs/best_known.csv
seed: 2022
