name: classification
description: elastic-net logistic regression on LIBSVM's data sets
problems:
  - kind: files
    loss:
      type: logistic
      matrix: [heart_scale, a1a, mushrooms, a9a, w8a, ijcnn1]
      scale: mean
      ridge: 0.01
    penalty: {weight: 0.001}
algorithms:
  - {name: [balpa, balpa-plus, s-balpa, pd3o, pdfp, afba, condatvu], form: [lifted, direct]}
