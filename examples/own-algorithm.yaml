# Two algorithms of your own beside a published one: precast run examples/own-algorithm.yaml
name: own-algorithm
instances: ["../instances/j30-0[1-6].csv"]
algorithms:
  - HIG_VNA
  - {name: "late_acceptance:solve", label: LAHC, params: {memory: 20}}
  - {name: "iterated_search:solve", label: ILS}
repetitions: 2
stop: {seconds: 0.3}
