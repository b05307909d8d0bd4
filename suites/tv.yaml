name: tv
description: total variation in one and two dimensions, and trend filtering
problems:
  - {kind: tv, name: steps, signal: steps, n: 10000, weight: 1}
  - {kind: tv, name: trend, signal: trend, n: 1000, weight: 1}
  - {kind: tv, name: image, signal: image, n: 32, weight: 0.1}
  - kind: files
    name: nile
    loss: {target: {path: nile, column: volume}}
    penalty: {weight: 1000, matrix: diff1}
  - kind: files
    name: nile trend
    loss: {target: {path: nile, column: volume}}
    penalty: {weight: 5000, matrix: diff2}
  - kind: files
    name: array-CGH
    loss: {target: {path: cgh, column: GBM29}}
    penalty: {weight: 2, matrix: diff1}
  - kind: files
    name: camera
    loss: {target: camera}
    penalty: {type: tv, weight: 0.1}
algorithms:
  - balpa
  - balpa-plus
  - {name: [pd3o, pdfp, afba, condatvu], form: [lifted, stacked]}
stop: {max_epochs: 3000, timeout: 20s}
