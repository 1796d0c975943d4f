# An end gauge is compared with a standard of the same nominal length. All numbers are the GUM's.
#
# The engine warns that the model is nonlinear, and so does the GUM (H.1.7): its second-order
# terms raise u from 32 nm to 34 nm. Add 'order: 2' to include them.
version: 1
title: End-gauge calibration (GUM H.1)
reference: JCGM 100:2008, annex H.1.

measurands:
  l:
    description: Length of the gauge at 20 °C.
    equation: l_S + d - l_S * (d_alpha * theta + alpha_S * d_theta)
    unit: nm

inputs:
  l_S: {value: 50.000623, U: 75 nm, k: 3, dof: 18, unit: mm, description: length of the standard}
  d:
    description: measured difference
    value: 215
    unit: nm
    components:
      - {name: observations, s: 13, n: 5, dof: 24}    # a pooled s has its own dof
      - {name: random, U: 10, probability: 0.95, dof: 5}
      - {name: systematic, U: 20, k: 3, reliability: 0.25}
  alpha_S:
    description: expansion coefficient of the standard
    value: 11.5e-6
    half_width: 2e-6
    unit: 1/K
  theta:
    description: the bed's deviation from 20 °C
    value: -0.1
    unit: K
    components:
      - {name: mean, u: 0.2}
      - {name: cycling, half_width: 0.5, distribution: arcsine}
  d_alpha:
    description: difference in expansion coefficient
    value: 0
    half_width: 1e-6
    reliability: 0.10
    unit: 1/K
  d_theta:
    description: difference in temperature
    value: 0
    half_width: 0.05
    reliability: 0.50
    unit: K

coverage: {probability: 0.99}
report: {rounding: up}    # U is 92.5 nm; the GUM multiplies the rounded u, and prints 93

expect:    # as printed
  l: {value: 50000838, u: 32, dof: 16, k: 2.92, U: 93}
