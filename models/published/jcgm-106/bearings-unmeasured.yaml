title: Ball bearings before inspection
reference: JCGM 106:2012, 9.5.4
# The limit is a lower one, so that the probability is that of exceeding it.
measurands:
  Y:
    equation: motion
    conformity: {lower: 2, rule: simple}
inputs:
  motion: {value: 1, u: 0.5, distribution: gamma, unit: µm}
monte_carlo: {trials: 1e6}
