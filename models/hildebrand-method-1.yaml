# Method I: n-heptane is added to an oil until asphaltenes precipitate. At that onset the
# mixture's volume-weighted solubility parameter equals the flocculation parameter.
#
# Where the numbers come from:
# - The equation (the paper's 14) is rebuilt from that mixing rule, as our copy of the paper has
#   lost its typeset equations. It gives the printed sensitivities to within 0.0002.
# - Every u and dof is from the paper's budget for oil P013.
# - The paper prints no input estimates. The mass, density and volume, and
#   delta_F - delta_H = 1.05, are worked back from its sensitivities. delta_F = 16.35 is ASSUMED.
# - u, k and U match the print. The value is 17.99 where the paper prints 18.2; the gap lies
#   within U. No single delta_F gives the printed values of both Methods I and II.
#
# For your own oil, replace rho, m and V, and then update or delete 'expect'.
version: 1
title: Hildebrand solubility parameter, Method I (oil P013)
reference: >
  "Evaluation of the uncertainties associated to the determination of the Hildebrand
  solubility parameter of crude oils" (in Portuguese), equation 14.

measurands:
  delta_P:
    description: Solubility parameter of the oil.
    equation: delta_F + (delta_F - delta_H) * V * rho / m
    unit: MPa^0.5

inputs:
  delta_F: {value: 16.35, u: 0.05, type: B, unit: MPa^0.5, description: flocculation parameter}
  delta_H: {value: 15.3, u: 0.1, type: B, unit: MPa^0.5, description: parameter of n-heptane}
  rho: {value: 0.9001, u: 0.0001, type: B, unit: g/mL, description: density of the oil}
  m:
    description: mass of the oil
    value: 3.0164
    unit: g
    components:
      - {name: repeatability, type: A, u: 0.0057, dof: 9}
      - {name: balance, type: B, u: 0.0001, reliability: 0.25}    # 25 % gives 8 dof
  V:
    description: n-heptane at the onset
    value: 5.2295
    unit: mL
    components:
      - {name: repeatability, type: A, u: 0.0675, dof: 9}
      - {name: pipettes, type: B, u: 0.0318, reliability: 0.25}

coverage: {probability: 0.90}

expect:    # u, k and U as printed; the value by hand from the equation
  delta_P: {value: 17.99, u: 0.2, k: 1.645, U: 0.3}
