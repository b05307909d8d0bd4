name: maros-meszaros
description: convex quadratic programs from the Maros–Mészáros collection
problems:
  - kind: qps
    path: maros-meszaros
algorithms: [balpa, balpa-plus, pd3o, pdfp, afba, condatvu]
stop: {metric: gap, max_epochs: 10000}
