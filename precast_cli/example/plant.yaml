# Your plant. Change what differs, and delete what you do not have.
format: 2

# The plan begins at this moment, with an empty line.
start: 2027-03-01 07:00

# When people work. A day that is not listed is off.
hours:
  mon-thu: [07:00-12:00, 12:30-16:00]
  fri: [07:00-13:00]
# A stage marked "overtime: true" works through the breaks, and this many hours longer.
overtime_hours: 2
# Whole days off. A range, with both ends included, is written {from: 2027-12-24, to: 2027-12-31}.
# A day that is off every year is written {yearly: 12-25}.
holidays: [2027-03-26, 2027-03-29]
# Services, breakdowns and half days. Without a stage, the whole line stops.
closed:
  - {from: 2027-03-03 07:00, to: 2027-03-03 12:00, stage: cast}   # The mixer is serviced.
# Extra hours, such as one Saturday or one long evening. Without a stage, the whole line works.
# open: [{from: 2027-03-06 07:00, to: 2027-03-06 12:00}]

# Promise only the end of a working day, so never a Sunday or the middle of the night.
quote: day_ends
# The hours on the clock from the last stage to the customer, for hardening, loading and the drive.
# lead_hours: 48

# Every piece passes these stages in turn. The order book has a column of hours for each.
#   interruptible     work stops for breaks and nights, and goes on afterwards
#   uninterruptible   work starts only if it can finish without a break
#   curing            goes on through nights and days off
# A stage has one station. For a second bench, add "stations: 2". A stage can also have its own "hours",
# and a "changeover" like that of the wall moulds below, for a mixer that is washed between colours.
stages:
  - {name: mould, kind: interruptible}
  - {name: embed, kind: interruptible}
  - {name: cast, kind: uninterruptible, overtime: true}
  - {name: cure, kind: curing, overtime: true}
  - {name: demould, kind: interruptible}
  - {name: finish, kind: interruptible}

# What there is only so much of. A piece keeps one from the start of the stage "from" until it leaves "to".
# "types" are those of the order book's column "type". Without them, every piece needs one.
resources:
  - name: wall moulds
    count: 2
    from: mould
    to: demould
    types: [wall]
    changeover:                 # A wall mould is rebuilt when the next wall has another shape.
      by: shape                 # The column of the order book that says what each piece needs.
      hours: 3
      cost: 150
      set_for: [flat, flat]     # What the two moulds are built for when the plan begins.
      # table: rebuilds.csv     # Pairs of shapes that differ from that, with the columns from, to, hours and cost.
  - {name: slab moulds, count: 3, from: mould, to: demould, types: [slab, balcony]}
  - {name: beam moulds, count: 2, from: mould, to: demould, types: [beam, column]}
  - {name: stair moulds, count: 1, from: mould, to: demould, types: [stair]}
  - {name: curing places, count: 5, from: cure, to: cure}

# The columns of the order book that each station's day sheets show, beside the order, the type and the mould.
day_sheet_columns: [site, shape]

# The order book can also have the columns "lead_hours", for an order's own lead time, and "make_by",
# for a date by which an order must have left the last stage.
# If your order book has headers of its own, name them here, after precast's names.
# "customer" and "site" are for the list of customers to ring.
# columns: {order: Order No., quantity: Qty, profit: Margin EUR, due_min: Requested date, customer: Client}
# If it keeps the rows of finished and cancelled orders, name their column and its values, to leave them out.
# skip_rows: {Status: [Done, Cancelled]}
# If its quantities count only the pieces that are not yet shipped, say so.
# quantity_means: open
