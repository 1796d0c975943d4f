title: The sum of four rectangular quantities, one of them dominant
reference: JCGM 101:2008, 9.2.4.
measurands:
  Y: X1 + X2 + X3 + X4
inputs:
  X1: {value: 0, u: 1, distribution: rectangular}
  X2: {value: 0, u: 1, distribution: rectangular}
  X3: {value: 0, u: 1, distribution: rectangular}
  X4: {value: 0, u: 10, distribution: rectangular}
monte_carlo: {trials: 1e6}
