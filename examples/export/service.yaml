name: Mixer service
closed: [{from: 2027-04-13, to: 2027-04-14, stage: Pour}]
