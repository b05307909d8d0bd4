name: comparison
description: the table of docs/comparison.md
problems:
  - {kind: genlasso, name: genlasso, norm: 1e6, cond: [1, 1e4]}
  - {kind: genlasso, name: raw design, design: raw}
  - {kind: files, name: nile, loss: {target: {path: nile, column: volume}}, penalty: {weight: 1000, matrix: diff1}}
  - {kind: files, name: nile trend, loss: {target: {path: nile, column: volume}}, penalty: {weight: 5000, matrix: diff2}}
  - {kind: files, name: array-CGH, loss: {target: {path: cgh, column: GBM29}}, penalty: {weight: 2, matrix: diff1}}
  - {kind: files, name: housing, loss: {matrix: housing_scale}, penalty: {weight: 50}}
  - {kind: files, name: a9a, loss: {type: logistic, matrix: a9a, scale: mean, ridge: 0.01}, penalty: {weight: 0.001}}
  - kind: files
    name: gut microbiome
    loss:
      matrix: {path: combo, transpose: true, add: 0.5, log: true, center: true}
      target: {path: combo-bmi, center: true}
    penalty: {weight: 100}
    constraint: {matrix: ones, rhs: 0}
algorithms:
  - {name: [balpa, balpa-plus], form: [lifted, direct]}
  - {name: [pd3o, pdfp, afba, condatvu], form: [lifted, stacked, direct]}
steps: [theory, tuned]
