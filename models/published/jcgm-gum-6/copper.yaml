title: Copper in flour, averaged over four models
reference: JCGM GUM-6:2020, 11.10.4.

# All four come from the same data, so r = 1. Each u is widened by its distance from the average.
measurands:
  omega: (w1 / u1^2 + w2 / u2^2 + w3 / u3^2 + w4 / u4^2) / total

intermediates:
  total: 1 / u1^2 + 1 / u2^2 + 1 / u3^2 + 1 / u4^2

inputs:
  w1: {value: 3.39, u: "hypot(u1, value - omega)", unit: µg/g, description: median}
  w2: {value: 3.21, u: "hypot(u2, value - omega)", unit: µg/g, description: Huber}
  w3: {value: 3.23, u: "hypot(u3, value - omega)", unit: µg/g, description: Hodges-Lehmann}
  w4: {value: 3.22, u: "hypot(u4, value - omega)", unit: µg/g, description: Bayesian}

constants:
  u1: {value: 0.19, unit: µg/g}
  u2: {value: 0.14, unit: µg/g}
  u3: {value: 0.17, unit: µg/g}
  u4: {value: 0.15, unit: µg/g}

correlations:
  - {between: [w1, w2, w3, w4], r: 1}
