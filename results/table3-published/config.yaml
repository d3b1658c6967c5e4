# This study as it was last run. It needs no file from outside this folder.
name: table3-published
instances:
  sizes: [20, 30, 50, 70]
  count: 10
  seed: 2022
algorithms:
- name: HIG_VNA
  params: {destroy: 6, temperature: 0}
- name: HIG_ENUM
  params: {destroy: 6, temperature: 0}
repetitions: 10
stop: {iterations: 200}
seed: 2022
