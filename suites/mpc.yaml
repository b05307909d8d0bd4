name: mpc
description: quadratic programs from model predictive control, from qpbenchmark
problems:
  - kind: qps
    path: mpc
algorithms: [balpa, 'balpa[boost=true]', balpa-plus, pd3o, pdfp, afba, condatvu]
stop: {metric: gap, max_epochs: 10000}
