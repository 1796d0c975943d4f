# The ends differ by 0.04 and the tolerance is 0.05, so a verdict needs more than 1e6 trials.
title: The sum of four rectangular quantities
reference: JCGM 101:2008, 9.2.3.
measurands:
  Y: X1 + X2 + X3 + X4
inputs:
  X1: {value: 0, u: 1, distribution: rectangular}
  X2: {value: 0, u: 1, distribution: rectangular}
  X3: {value: 0, u: 1, distribution: rectangular}
  X4: {value: 0, u: 1, distribution: rectangular}
monte_carlo: {trials: 1e7}
