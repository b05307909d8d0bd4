name: modern
description: BALPA against today's methods on regression, total variation and programs, ranked by work
problems:
  - {kind: genlasso, n: 200, cond: [1, 1e4]}
  - {kind: compositional}
  - {kind: tv, signal: steps, n: 1000}
  - {kind: tv, signal: image, n: 24, weight: 0.1}
  - {kind: program, curvature: [0, 1]}
  - {kind: files, name: housing, if_missing: skip, loss: {matrix: housing_scale}, penalty: {weight: 50}}
  - kind: files
    name: a9a
    if_missing: skip
    loss: {type: logistic, matrix: a9a, scale: mean, ridge: 0.01}
    penalty: {weight: 0.001}
  - {kind: files, name: nile, if_missing: skip, loss: {target: {path: nile, column: volume}}, penalty: {weight: 1000, matrix: diff1}}
  - {kind: qps, if_missing: skip, path: mpc}
algorithms:
  - balpa
  - {name: balpa, boost: true}
  - balpa-plus
  - {name: pdfp, form: stacked}   # the best classic baseline in docs/comparison.md
  - adapdm
  - malitsky-pock
  - acv
  - spdhg
  - admm
cost: work
stop: {max_work: 2e9}
