name: imaging
description: seven imaging tasks on a phantom, by the five methods boosted and by SPDHG; --set n=512 scales it
problems:
  - {kind: imaging, task: [denoise, deblur, inpaint, impulse, poisson, ct, mri], n: 64}
algorithms:
  - {name: [balpa, pd3o, pdfp, afba, condatvu], boost: true}
  - balpa
  - {name: condatvu, form: mixed}
  - spdhg
cost: work
stop: {tol: 1e-4, max_iterations: 5000}
