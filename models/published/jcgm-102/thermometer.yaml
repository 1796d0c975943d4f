title: One temperature from a resistance thermometer
reference: JCGM 102:2011, 9.5.2
measurands:
  theta:
    solves: (1 + A*theta + B*theta^2) * R0 - r * RS = 0
    bracket: [0, 30]
    unit: degC
    numbers_in: stated
inputs:
  R0: {value: 99.99610, u: 0.00050, unit: ohm}
  A: {value: 0.0039096, u: 0.0000027, unit: 1/degC}
  B: {value: -6.0e-7, u: 1.1e-7, unit: 1/degC^2}
  RS: {value: 99.99947, u: 0.00010, unit: ohm}
  r: {value: 1.0780057, u: 0.0000050}
correlations:
  - {between: [R0, A], r: -0.155}
  - {between: [R0, B], r: 0.092}
  - {between: [A, B], r: -0.959}
