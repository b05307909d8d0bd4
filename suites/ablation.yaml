name: ablation
description: what each of the shell's options gives each of the five algorithms, ranked by work
problems:
  - {kind: genlasso, n: 100, cond: 1e4}
  - {kind: compositional}
  - {kind: tv, signal: steps, n: 200}
  - {kind: program, n: 100, equalities: 25, inequalities: 25, curvature: [0, 1]}
algorithms:
  - {name: [balpa, pd3o, pdfp, afba, condatvu], boost: [false, true]}
  - {name: [balpa, pd3o, pdfp, afba, condatvu], form: split, scale: [none, ruiz, ruiz-pc]}
  - name: [balpa, pd3o, pdfp, afba, condatvu]
    form: split
    scale: auto
    reweight: [false, true]
    accelerate: [none, average, halpern, anderson, hybrid]
  - {name: balpa, form: split, scale: auto, accelerate: hybrid, reweight: [false, true], diagonal: true}
cost: work
stop: {max_work: 2e8}
