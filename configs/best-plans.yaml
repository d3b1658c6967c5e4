name: best-plans
title: A search for the best known plans
description: >-
  What are the best plans for the larger instances? Long runs of AUTO, and proofs by EXACT for 30 orders, supply the
  plans from which the other studies are measured.
instances: {sizes: [30, 50, 70], count: 10, seed: 2022}
algorithms:
  - AUTO
  - {name: EXACT, max_orders: 30, params: {memory_mb: 8000}, stop: {seconds: 900}}
best_known: ../instances/best_known.csv
stop: {seconds_per_order: 1.8}
seed: 2022
