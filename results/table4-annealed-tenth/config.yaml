# This study as it was last run. It needs no file from outside this folder.
name: table4-annealed-tenth
title: The six algorithms with annealing
description: Does the comparison change if the iterated greedy algorithms sometimes accept a worse plan, which the article's
  never do? Here they have their default parameters, and the genetic algorithms have their tuned ones.
instances:
  sizes: [20, 30, 50, 70]
  count: 10
  seed: 2022
algorithms:
- name: HIG_VNA
  params: {destroy: 8, temperature: 0.02}
- name: HIG_LS1
  params: {destroy: 4, temperature: 0.02}
- name: HIG_LS2
  params: {destroy: 4, temperature: 0.02}
- name: HIG_LS3
  params: {destroy: 4, temperature: 0.02, swap_probability: 0.8}
- name: HGA_LS2
  params: {population: 40, crossover_rate: 0.4, mutation_rate: 0.6, tournament: 2}
- name: HGA_VNA
  params: {population: 6, crossover_rate: 0.4, mutation_rate: 0.8, tournament: 2}
repetitions: 10
stop: {seconds_per_order: 0.6}
best_known: inputs/best_known.csv
time_scale: 0.1
seed: 2022
