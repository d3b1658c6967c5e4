# A small version of Table 4 that takes under a minute of CPU time.
name: quick
instances: {sizes: [20, 50], count: 3, seed: 2022}
algorithms: [HIG_VNA, HIG_LS1, HIG_LS2, HIG_LS3, HGA_LS2, HGA_VNA]
repetitions: 3
stop: {seconds_per_order: 0.006}
seed: 2022
