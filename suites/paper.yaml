name: paper
description: the paper's generalized lasso with its steps, beside its figures; --set n=500 is quick
problems:
  - kind: genlasso
    design: [unit, raw]   # the paper leaves the variance open
    n: [2000, 4000, 6000]
    norm: [1e3, 1e6]
algorithms: [pd3o, pdfp, afba, condatvu, balpa, s-balpa]
steps: paper
stop: {max_epochs: 3000, timeout: 20m}
published:
  source: Guo, Cao, Shi and Yang
  settings:
    - {n: 2000, norm: 1e3}
    - {n: 2000, norm: 1e6}
    - {n: 4000, norm: 1e3}
    - {n: 4000, norm: 1e6}
    - {n: 6000, norm: 1e3}
    - {n: 6000, norm: 1e6}
  epochs:
    pd3o: [403, 1505, 387, 1443, 386, 1414]
    pdfp: [148, 518, 144, 493, 138, 478]
    afba: [141, 472, 134, 407, 127, 369]
    condatvu: [151, 590, 152, 616, 151, 685]
    balpa: [15, 15, 17, 17, 21, 21]
    s-balpa: [5, 5, 5, 5, 5, 5]
