# The yardstick for table4: longer runs of our solver on its larger instances, and proofs at J = 30.
name: best-plans
instances: {sizes: [30, 50, 70], count: 10, seed: 2022}
algorithms:
  - AUTO
  - {name: EXACT, max_orders: 30, params: {memory_mb: 8000}, stop: {seconds: 900}}
best_known: ../instances/best_known.csv
stop: {seconds_per_order: 1.8}
seed: 2022
