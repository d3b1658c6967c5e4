# How do the cost of a later quote and the overtime change the plans? precast run examples/factors.yaml
name: factors
instances: {sizes: [30], count: 6}
vary:
  instances.quote_cost: [0, 3, 9]
  plant.overtime_hours: [0, 4]
algorithms: [HIG_VNA, HIG_LS2]
repetitions: 3
stop: {evaluations_per_order: 10000}
