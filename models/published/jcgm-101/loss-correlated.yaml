title: Comparison loss, with correlated inputs
reference: JCGM 101:2008, 9.4.3.
imports: {loss: loss.yaml}
measurands:
  dY: loss.dY
correlations:
  - {between: [loss.X1, loss.X2], r: 0.9}
monte_carlo: {trials: 1e6}
