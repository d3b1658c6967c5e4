name: released-study
instances: {sizes: [8, 20], count: 2, seed: 2022}
algorithms: [HIG_VNA, HIG_LS2, HGA_LS2, HGA_VNA]
repetitions: 2
stop: {iterations: 3}
