name: standard
description: the five algorithms, and BALPA with SAGA, against the norm and the conditioning of D
problems:
  - kind: genlasso
    n: 500
    cond: [1, 1e4]
    norm: [1e3, 1e6]
algorithms: [balpa, pd3o, pdfp, afba, condatvu, s-balpa]
seeds: 3
