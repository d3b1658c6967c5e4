resources: [{name: pallets, count: 22}]
