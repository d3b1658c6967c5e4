# This study as it was last run. It needs no file from outside this folder.
name: table3-published
title: Due dates by the rule and by enumeration
description: The article calculates each order's best due date by a rule. Does that give the same revenue as trying every
  date, and how much time does it save? This repeats the experiment behind the article's Table 3.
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
