title: Additive model, rectangular common effect
reference: JCGM 102:2011, 9.2.3 and 9.2.4
measurands:
  Y1: X1 + X3
  Y2: X2 + X3
inputs:
  X1: {value: 0, u: 1}
  X2: {value: 0, u: 1}
  X3: {value: 0, u: 1, distribution: rectangular}
monte_carlo: {trials: 1e6}
