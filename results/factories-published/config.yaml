# This study as it was last run. It needs no file from outside this folder.
name: factories-published
title: The six algorithms on one, two and three factories
description: How do the article's algorithms rank when several identical factories share the orders, and how far behind our
  own solver AUTO are they? The dates come sooner with more factories, so that each is about as busy as one alone. There are
  ten instances with 50 orders, and two runs on each, of 100,000 evaluations for each order. The six algorithms have the parameters
  of Table 4, and find the same plans on any machine. AUTO does not promise that.
instances:
  sizes: [50]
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
- {name: AUTO}
repetitions: 2
stop: {evaluations_per_order: 100000}
vary:
  instances.factories: [1, 2, 3]
seed: 2022
