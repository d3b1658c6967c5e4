# Our solver beside the best published algorithm and CP-SAT, with proofs at J = 20.
name: solvers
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
