name: compositional
description: sparse regression on log-compositions, with coefficients that sum to zero
problems:
  - {kind: compositional, name: generated, rows: 100, n: [50, 200]}
  - kind: files
    name: gut microbiome
    loss:
      matrix: {path: combo, transpose: true, add: 0.5, log: true, center: true}
      target: {path: combo-bmi, center: true}
    penalty: {weight: 100}
    constraint: {matrix: ones, rhs: 0}
algorithms:
  - {name: [balpa, balpa-plus, pd3o, pdfp, afba, condatvu], form: [lifted, direct]}
seeds: 3
