# With half-widths of 1, the sum has a standard deviation of 1.
title: The sum of three rectangular quantities
reference: JCGM 100:2008, G.2.2.
measurands:
  Y: X1 + X2 + X3
inputs:
  X1: {value: 0, half_width: 1}
  X2: {value: 0, half_width: 1}
  X3: {value: 0, half_width: 1}
monte_carlo: {trials: 1e6}
