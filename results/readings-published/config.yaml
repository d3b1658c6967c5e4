# This study as it was last run. It needs no file from outside this folder.
name: readings-published
title: The article's claims under other readings of its text
description: 'Which verdicts depend on how we read the article, and does any reading give its ranking and the size of its
  gaps? Four choices have two readings each: the objective, where rejected orders go, whom the genetic algorithms search (the
  entries that end in -best), and whether HIG_LS2 removes six orders like the other HIGs (HIG_LS2-d6). Each of the 16 combinations
  is judged at 100,000 evaluations for each order, and at a tenth, a hundredth and a thousandth of that. There are ten instances
  with 20 orders and ten with 50, and three runs on each.'
instances:
  sizes: [20, 50]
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
- name: HIG_LS2
  label: HIG_LS2-d6
  params: {destroy: 6, temperature: 0}
- name: HGA_LS2
  label: HGA_LS2-best
  params: {population: 40, crossover_rate: 0.4, mutation_rate: 0.6, tournament: 2, searches: best}
- name: HGA_VNA
  label: HGA_VNA-best
  params: {population: 6, crossover_rate: 0.4, mutation_rate: 0.8, tournament: 2, searches: best}
repetitions: 3
stop: {evaluations_per_order: 100000}
vary:
  plant.quote_cost_from: [due_min, start]
  params.rejected: [in_place, at_end]
seed: 2022
