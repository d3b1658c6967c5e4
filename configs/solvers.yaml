name: solvers
title: Our solver against the article's best algorithm and CP-SAT
description: >-
  How does AUTO, the default solver of precast, compare with HIG_VNA and with a general constraint solver? EXACT
  proves the optimum of the smallest instances.
instances: {sizes: [20, 30, 50, 70], count: 10, seed: 2022}
algorithms:
  - AUTO
  - HIG_VNA
  - CPSAT
  - {name: EXACT, max_orders: 20, repetitions: 1, stop: {seconds: 120}}
best_known: ../instances/best_known.csv
repetitions: 2
stop: {seconds_per_order: 0.6}
seed: 2022
