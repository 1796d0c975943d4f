title: Comparison loss of a microwave power meter
reference: JCGM 101:2008, 9.4.2.
measurands:
  dY: X1^2 + X2^2
inputs:
  X1: {value: 0, u: 0.005}
  X2: {value: 0, u: 0.005}
monte_carlo: {trials: 1e6}
