name: netlib-infeasible
description: Netlib's infeasible linear programs, on which no run may converge
problems:
  - kind: qps
    path: netlib-infeasible
algorithms: [balpa, balpa-plus, pd3o, pdfp, afba, condatvu]
stop: {metric: gap, max_epochs: 1000}
