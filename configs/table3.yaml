# Due dates by the rule and by enumeration, with the same seeds and iterations.
name: table3
instances: {sizes: [20, 30, 50, 70], count: 10, seed: 2022}
algorithms:
  - {name: HIG_VNA, params: &tuned {destroy: 6, temperature: 0}}
  - {name: HIG_ENUM, params: *tuned}
repetitions: 10
stop: {iterations: 200}
seed: 2022
