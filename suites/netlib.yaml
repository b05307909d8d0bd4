name: netlib
description: linear programs from the Netlib collection
problems:
  - kind: qps
    path: netlib
algorithms: [balpa, 'balpa[boost=true]', balpa-plus, pd3o, pdfp, afba, condatvu]
stop: {metric: gap, max_epochs: 10000}
