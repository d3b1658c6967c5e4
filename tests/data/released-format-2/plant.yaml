# A producer with two factories. What stands outside "lines" holds for both.
format: 2
start: 2027-03-01 07:00
hours:
  mon-thu: [07:00-12:00, 12:30-16:00]
  fri: [07:00-13:00]
overtime_hours: 2
holidays: [2027-03-26, 2027-03-29]
quote: day_ends
resources:
  - {name: wall moulds, count: 2, from: mould, to: demould, types: [wall]}
  - {name: slab moulds, count: 3, from: mould, to: demould, types: [slab]}
  - {name: beam moulds, count: 2, from: mould, to: demould, types: [beam, column]}
  - {name: stair moulds, count: 1, from: mould, to: demould, types: [stair]}
  - {name: curing places, count: 5, from: cure, to: cure}

lines:
  - name: north
    closed: [{from: 2027-03-03 07:00, to: 2027-03-03 12:00, stage: cast}]   # Its mixer is serviced.
  # The older factory is a quarter slower, makes only flat pieces, and works one early shift.
  - name: south
    time_factor: 1.25
    types: [wall, slab]
    hours: {mon-fri: [06:00-14:00]}
    resources:
      - {name: wall moulds, count: 3, from: mould, to: demould, types: [wall]}
      - {name: slab moulds, count: 2, from: mould, to: demould, types: [slab]}
      - {name: curing places, count: 4, from: cure, to: cure}
