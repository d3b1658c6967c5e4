name: Second rebar bench
cost: 150
lines:
  - {name: Carousel, stations: {Rebar: 2}}
