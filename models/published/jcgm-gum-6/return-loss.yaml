title: Reflection coefficient and return loss
reference: JCGM GUM-6:2020, 8.3.4, table 2.

measurands:
  S: sqrt(x^2 + y^2)
  alpha: {equation: "-20 [dB] * log10(S)", unit: dB}

inputs:
  x: {value: 0.0060, u: 0.0100}
  y: {value: 0.0080, u: 0.0100}

monte_carlo: {trials: 1e6}
