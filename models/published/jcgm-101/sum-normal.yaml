title: The sum of four normal quantities
reference: JCGM 101:2008, 9.2.2.
measurands:
  Y: X1 + X2 + X3 + X4
inputs:
  X1: {value: 0, u: 1}
  X2: {value: 0, u: 1}
  X3: {value: 0, u: 1}
  X4: {value: 0, u: 1}
monte_carlo: {trials: 1e6}
