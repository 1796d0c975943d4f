# Method II: an oil with no asphaltenes of its own is added to a reference oil R until R's
# asphaltenes precipitate.
#
# Where the numbers come from:
# - The equation (the paper's 16) is rebuilt from the mixing rule, as our copy of the paper has
#   lost its typeset equations. It gives the printed sensitivities to within 0.0002.
# - Every u and dof, and delta_R (oil P014), are from the paper's budget for oil P007.
# - The paper prints no other estimates. The masses and densities are worked back from its
#   sensitivities. delta_F = 16.35 is ASSUMED.
# - u, k and U match the print. The value is 15.80 where the paper prints 15.9; the gap lies
#   within U.
# - As in the paper, delta_R counts as independent of delta_F, though Method I measured it with
#   the same delta_F. hildebrand-method-2-chained keeps that correlation.
#
# For your own oil, replace the masses and densities, and then update or delete 'expect'.
version: 1
title: Hildebrand solubility parameter, Method II (oil P007)
reference: >
  "Evaluation of the uncertainties associated to the determination of the Hildebrand
  solubility parameter of crude oils" (in Portuguese), equation 16.

measurands:
  delta_P:
    description: Solubility parameter of the oil.
    equation: delta_F + (delta_F - delta_R) * (m_R / rho_R) * (rho_P / m_P)
    unit: MPa^0.5

inputs:
  delta_F: {value: 16.35, u: 0.05, unit: MPa^0.5, description: flocculation parameter}
  delta_R: {value: 19.5, u: 0.3, unit: MPa^0.5, description: parameter of the reference oil}
  rho_P: {value: 0.7821, u: 0.0001, unit: g/mL, description: density of the oil}
  rho_R: {value: 0.9758, u: 0.0001, unit: g/mL, description: density of the reference oil}
  m_P:
    description: oil added at the onset
    value: 4.6267
    unit: g
    components:
      - {name: repeatability, type: A, u: 0.0315, dof: 9}
      - {name: balance, type: B, u: 0.00028, reliability: 0.25}    # 25 % gives 8 dof
  m_R:
    description: mass of the reference oil
    value: 1.0132
    unit: g
    components:
      - {name: repeatability, type: A, u: 0.0052, dof: 9}
      - {name: balance, type: B, u: 0.0001, reliability: 0.25}

coverage: {probability: 0.90}

expect:    # u, k and U as printed; the value by hand from the equation
  delta_P: {value: 15.80, u: 0.1, k: 1.645, U: 0.1}
