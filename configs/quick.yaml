# This takes under a minute of CPU time.
name: quick
title: A quick look at Xiong and Chu's six algorithms
description: >-
  A small version of the article's comparison, to show what a report looks like. It has too few instances and too
  little time to judge the article's claims.
instances: {sizes: [20, 50], count: 3, seed: 2022}
algorithms:
  - {name: HIG_VNA, params: {destroy: 6, temperature: 0}}
  - {name: HIG_LS1, params: {destroy: 6, temperature: 0}}
  - {name: HIG_LS2, params: {destroy: 3, temperature: 0}}
  - {name: HIG_LS3, params: {destroy: 6, temperature: 0, swap_probability: 0.05}}
  - {name: HGA_LS2, params: {population: 40, crossover_rate: 0.4, mutation_rate: 0.6, tournament: 2}}
  - {name: HGA_VNA, params: {population: 6, crossover_rate: 0.4, mutation_rate: 0.8, tournament: 2}}
repetitions: 3
stop: {seconds_per_order: 0.006}
seed: 2022
