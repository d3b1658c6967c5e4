# What does each part of HIG contribute? precast run examples/ablation.yaml
name: ablation
instances: {sizes: [30], count: 10}
algorithms:
  - {name: HIG, label: whole}
  - {name: HIG, label: no-local-search, params: {local_search: none, destroy: 8}}
  - {name: HIG, label: no-destruction, params: {destroy: 0}}
  - {name: HIG, label: random-start, params: {start: random}}
focus: whole
repetitions: 3
stop: {evaluations_per_order: 10000}
