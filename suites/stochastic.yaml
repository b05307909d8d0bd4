name: stochastic
description: gradient estimators and batch sizes for BALPA, PD3O and PDDY, against ‖DᵀD‖
problems:
  - kind: genlasso
    n: 200
    norm: [1e3, 1e6]
algorithms:
  - {name: [balpa, pd3o, pddy], gradient: [full, sgd, saga, lsvrg], batch: [1, 5]}
  - {name: balpa, gradient: sgd, batch: [1, 5], schedule: strong}
seeds: 3
stop: {max_epochs: 500}
