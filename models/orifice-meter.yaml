# An orifice plate with flange taps, in a pipe of 71.12 mm or more. The measured numbers are made
# up. The formulas are those of ISO 5167-2, from a transcription: compare them with the standard.
version: 1
title: Mass flow of gas through an orifice plate (made-up numbers)

functions:
  discharge:
    description: The discharge coefficient of Reader-Harris and Gallagher, for flange taps.
    of: {beta: 1, Re: 1, D: mm}
    steps:
      A: (19000 * beta / Re)^0.8
      L: 25.4 / D
      M: 2 * L / (1 - beta)
      slope: 0.000521*(1e6*beta/Re)^0.7 + (0.0188 + 0.0063*A) * beta^3.5 * (1e6/Re)^0.3
      upstream: (0.043 + 0.080*exp(-10*L) - 0.123*exp(-7*L)) * (1 - 0.11*A) * beta^4/(1 - beta^4)
      downstream: -0.031 * (M - 0.8*M^1.1) * beta^1.3
    equation: 0.5961 + 0.0261*beta^2 - 0.216*beta^8 + slope + upstream + downstream
    valid: {beta: [0.1, 0.75], Re: [5000, 1e9], D: [71.12, 1000]}

measurands:
  q_m:
    solves: q_m = C / sqrt(1 - beta^4) * epsilon * pi/4 * d^2 * sqrt(2 * dp * rho)
    bracket: [100, 100000]
    unit: kg/h

intermediates:
  beta: d / D
  Re: {equation: 4 * q_m / (pi * mu * D), unit: 1}
  C: discharge(beta, Re, D) * f_C
  epsilon:
    description: expansibility
    equation: (1 - (0.351 + 0.256*beta^4 + 0.93*beta^8) * (1 - (1 - dp/p)^(1/kappa))) * f_epsilon

inputs:
  d: {value: 50, U: 0.07 %, k: 2, unit: mm, description: bore at the flowing temperature}
  D: {value: 102.26, U: 0.4 %, k: 2, unit: mm, description: pipe at the flowing temperature}
  dp: {value: 250, U: "max(0.5 [%] * value, 0.5 [mbar])", k: 2, unit: mbar}
  p: {value: 41.013, U: 0.1, k: 2, unit: bar, description: absolute pressure upstream}
  rho: {value: 33.2, U: 0.3 %, k: 2, unit: kg/m3, description: density upstream}
  mu: {value: 0.0118, U: 5 %, k: 2, unit: cP}
  f_C: {value: 1, U: 0.5 %, k: 2, description: the formula for C}
  f_epsilon: {value: 1, U: "3.5 [%] * dp / (kappa * p)", k: 2, description: the formula for epsilon}

constants:
  kappa: {value: 1.3, unit: 1}

expect:    # as GTC gives them
  q_m: {value: 5641.0, u: 16.9}
