# Your plant. Every key is optional. Durations are hours, written as 7.5 or 7:30.

# The plan begins at this moment, with an empty line. Every shift starts at this time of day.
start: 2027-03-01 07:30
workdays: [mon, tue, wed, thu, fri]
holidays: [2027-03-09]

shift_hours: 8
# Extra hours after the shift, for the stages marked "overtime: true".
overtime_hours: 4
# The date quoted is the customer's due_min, or later by steps of this size. 24 quotes whole days.
due_step_hours: 24

# Every order passes these stations in turn. The order book has a column of hours for each.
#   interruptible     work stops at the end of the shift, and goes on at the next
#   uninterruptible   work starts only if it can finish without a break
#   curing            goes on through nights and days off; any number of orders cure at once
stages:
  - {name: mould, kind: interruptible}
  - {name: embed, kind: interruptible}
  - {name: cast, kind: uninterruptible, overtime: true}
  - {name: cure, kind: curing, overtime: true}
  - {name: demould, kind: interruptible}
  - {name: finish, kind: interruptible}
