# This study as it was last run. It needs no file from outside this folder.
name: events-published
title: Replanning after breakdowns and rush orders
description: What does replanning gain over keeping the sequence, and what does it cost not to know the events in advance?
  An annealed HIG_VNA follows three policies, with no events, with rush orders, with breakdowns, and with both. There are
  ten instances with 30 orders, and two draws of the events for each. Every search gets 100,000 evaluations for each order.
instances:
  sizes: [30]
  count: 10
  seed: 2022
algorithms:
- name: HIG_VNA
  label: replan
  params: {destroy: 8, temperature: 0.02}
- name: HIG_VNA
  label: keep
  params: {destroy: 8, temperature: 0.02}
  policy: keep
- name: HIG_VNA
  label: hindsight
  params: {destroy: 8, temperature: 0.02}
  policy: hindsight
repetitions: 2
stop: {evaluations_per_order: 100000}
vary:
  events.rush_orders: [0, 0.3]
  events.breakdowns:
  - none
  - every_hours: 60
    hours: [2, 8]
seed: 2022
