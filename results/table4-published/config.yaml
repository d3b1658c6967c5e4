# This study as it was last run. It needs no file from outside this folder.
name: table4-published
title: Xiong and Chu's six algorithms compared
description: Which of the article's four iterated greedy and two genetic algorithms finds the best plans in the same time?
  This repeats the experiment behind the article's Table 4.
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
stop: {seconds_per_order: 0.6}
best_known: inputs/best_known.csv
seed: 2022
