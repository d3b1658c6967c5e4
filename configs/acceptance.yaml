name: acceptance
title: The effect of annealing alone
description: >-
  How much does each iterated greedy algorithm gain if it sometimes accepts a worse plan? Each runs with and without
  annealing, and nothing else changes.
instances: {sizes: [50], count: 10, seed: 2022}
algorithms:
  - {name: HIG_VNA, params: {destroy: 6, temperature: 0}}
  - {name: HIG_VNA, label: VNA-annealed, params: {destroy: 6, temperature: 0.02}}
  - {name: HIG_LS1, params: {destroy: 6, temperature: 0}}
  - {name: HIG_LS1, label: LS1-annealed, params: {destroy: 6, temperature: 0.02}}
  - {name: HIG_LS2, params: {destroy: 3, temperature: 0}}
  - {name: HIG_LS2, label: LS2-annealed, params: {destroy: 3, temperature: 0.02}}
  - {name: HIG_LS3, params: {destroy: 6, temperature: 0, swap_probability: 0.05}}
  - {name: HIG_LS3, label: LS3-annealed, params: {destroy: 6, temperature: 0.02, swap_probability: 0.05}}
best_known: ../instances/best_known.csv
repetitions: 10
stop: {seconds_per_order: 0.06}
seed: 2022
