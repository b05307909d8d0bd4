name: conditioning
description: the five algorithms as the conditioning of D goes from 1 to 1e6
problems:
  - kind: genlasso
    n: 500
    norm: 1e6
    cond: [1, 1e1, 1e2, 1e3, 1e4, 1e6]
algorithms: [balpa, pd3o, pdfp, afba, condatvu]
seeds: 3
