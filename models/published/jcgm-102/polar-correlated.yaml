title: Cartesian to polar co-ordinates, correlated inputs
reference: JCGM 102:2011, 9.3.3
measurands:
  R: sqrt(X1^2 + X2^2)
  Theta: {equation: "atan2(X2, X1)", unit: rad}
inputs:
  X1: {value: 0.001, u: 0.010}
  X2: {value: 0, u: 0.010}
correlations:
  - {between: [X1, X2], r: 0.9}
monte_carlo: {trials: 1e6}
