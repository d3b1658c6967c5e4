# This study as it was last run. It needs no file from outside this folder.
name: best-plans-published
title: A search for the best known plans
description: What are the best plans for the larger instances? Long runs of AUTO, and proofs by EXACT for 30 orders, supply
  the plans from which the other studies are measured.
instances:
  sizes: [30, 50, 70]
  count: 10
  seed: 2022
algorithms:
- {name: AUTO}
- name: EXACT
  params: {memory_mb: 8000}
  max_orders: 30
  stop: {seconds: 900.0}
stop: {seconds_per_order: 1.8}
best_known: inputs/best_known.csv
repetitions: 1
seed: 2022
