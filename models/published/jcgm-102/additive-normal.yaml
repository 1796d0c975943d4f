title: Additive model, normal inputs
reference: JCGM 102:2011, 9.2.2
measurands:
  Y1: X1 + X3
  Y2: X2 + X3
inputs:
  X1: {value: 0, u: 1}
  X2: {value: 0, u: 1}
  X3: {value: 0, u: 1}
monte_carlo: {trials: 1e6}
