name: paper-network
description: the paper's decentralized regressions on a ring of 10, with its steps and the theory's
problems:
  - kind: network
    data: {path: [a6a, a9a, covtype, ijcnn1], normalize: max}   # α = 0.25 needs L < 8
    loss: [logistic, squares]
    agents: 10
    topology: ring
    penalty_rows: 5   # the paper gives no height; at 20 the solution is 0
    weight: 0.5
algorithms:
  - balpa-dist
  - s-balpa-dist
  - disa
  - {name: [tripd-dist, pdfp-dist, tpus], form: [lifted, stacked]}
steps: [paper, theory]
stop: {max_epochs: 3000, timeout: 5m}
