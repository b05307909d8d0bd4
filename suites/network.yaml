name: network
description: decentralized logistic regression on generated data, by topology and ‖BᵢᵀBᵢ‖
problems:
  - kind: network
    agents: 10
    topology: [ring, star, complete]
    norm: [1, 1e2, 1e4]
    penalty_rows: 2
    weight: 0.05
algorithms:
  - balpa-dist
  - s-balpa-dist
  - disa
  - {name: [tripd-dist, pdfp-dist, tpus], form: [lifted, stacked]}
seeds: 3
