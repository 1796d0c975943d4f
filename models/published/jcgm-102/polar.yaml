title: Cartesian to polar co-ordinates, independent inputs
reference: JCGM 102:2011, 9.3.2
measurands:
  R: sqrt(X1^2 + X2^2)
  Theta: {equation: "atan2(X2, X1)", unit: rad}
inputs:
  X1: {value: 0.001, u: 0.010}
  X2: {value: 0, u: 0.010}
monte_carlo: {trials: 1e6}
