# A made-up export of 66 orders for two halls, written by a language model. The workbook also has the hours of each type:
#   precast solve orders.xlsx --plant plant.yaml --types orders.xlsx --sheet "Open orders" --out plan
format: 2
start: 2027-04-05 06:00
hours:
  mon-thu: [06:00-09:00, 09:15-12:00, 12:30-15:30]
  fri: [06:00-09:00, 09:15-13:00]
overtime_hours: 1
holidays: [2027-05-06]
quote: day_ends
stages:
  - {name: Formwork, kind: interruptible}
  - {name: Rebar, kind: interruptible}
  - {name: Pour, kind: uninterruptible, overtime: true}
  - {name: Curing, kind: curing, overtime: true}
  - {name: Strip, kind: interruptible}
  - {name: Finish, kind: interruptible}
lines:
  - name: Carousel
    types: [Solid wall, Sandwich wall, Slab]
    resources:
      - {name: pallets, count: 20, from: Formwork, to: Strip}
      - {name: curing racks, count: 16, from: Pour, to: Curing}
  - name: Hall 2
    types: [Beam, Column, Stair, Balcony]
    resources:
      - {name: beam moulds, count: 2, from: Formwork, to: Strip, types: [Beam]}
      - {name: column moulds, count: 2, from: Formwork, to: Strip, types: [Column]}
      - {name: stair moulds, count: 1, from: Formwork, to: Strip, types: [Stair]}
      - {name: balcony tables, count: 1, from: Formwork, to: Strip, types: [Balcony]}
columns:
  order: Order No.
  type: Element
  quantity: Qty
  profit: Margin EUR
  release: Drawings approved
  due_min: Delivery date
  due_max: Latest date
  promised: Confirmed date
  tardiness_cost: LD per day
  customer: Customer
  site: Project
day_sheet_columns: [Mould ID, Level, Weight t/pc]
