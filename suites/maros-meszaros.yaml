name: maros-meszaros
description: convex quadratic programs from the Maros–Mészáros collection
problems:
  - kind: qps
    path: maros-meszaros
algorithms: [balpa, 'balpa[boost=true]', balpa-plus, pd3o, pdfp, afba, condatvu]
stop: {metric: gap, max_epochs: 10000}
