# What does replanning gain when orders come late and stages break down? precast run examples/dynamic.yaml
name: dynamic
instances: {sizes: [30], count: 6}
events:
  rush_orders: 0.3
  breakdowns: {every_hours: 60, hours: [2, 8]}
algorithms:
  - {name: HIG_VNA, label: replan}
  - {name: HIG_VNA, label: keep, policy: keep}
  - {name: HIG_VNA, label: hindsight, policy: hindsight}
repetitions: 3
stop: {evaluations_per_order: 5000}
