# This study as it was last run. It needs no file from outside this folder.
name: sensitivity-published
title: The effects of gamma, tight dates and overtime
description: What do gamma, the tightness of the dates and overtime do to the TNR, to the share of orders accepted and to
  the quoted dates, under each of the two objectives? Is there a case for the article's gamma of 3? Each of the 72 settings
  has the ten instances with 20 orders, and one long run of an annealed HIG_VNA on each. At that size it nearly always finds
  the optimum, so the figures describe the problem and not the search.
instances:
  sizes: [20]
  count: 10
  seed: 2022
algorithms:
- name: HIG_VNA
  params: {destroy: 8, temperature: 0.02}
stop: {evaluations_per_order: 300000}
vary:
  plant.quote_cost_from: [due_min, start]
  instances.quote_cost: [0, 1, 2, 3, 5, 9]
  instances.tightness: [0.7, 1, 1.4]
  plant.overtime_hours: [0, 4]
repetitions: 1
seed: 2022
