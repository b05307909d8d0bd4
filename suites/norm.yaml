name: norm
description: the five algorithms as ‖DᵀD‖ goes from 1 to 1e9
problems:
  - kind: genlasso
    n: 500
    norm: [1, 1e1, 1e2, 1e3, 1e6, 1e9]
algorithms: [balpa, pd3o, pdfp, afba, condatvu]
seeds: 3
