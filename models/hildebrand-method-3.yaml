# Method III: n-heptane is added to a 1:1 blend, by mass, of the oil and a reference oil R.
#
# Where the numbers come from: the equation (the paper's 17) is rebuilt from the mixing rule, as
# our copy of the paper has lost its typeset equations. The paper has no data for this method, so
# the inputs are ILLUSTRATIVE, with uncertainties like those of Methods I and II.
# delta_F = 16.35 is ASSUMED.
#
# For your own oil, replace the inputs, and then update or delete 'expect'.
version: 1
title: Hildebrand Method III, with illustrative inputs
reference: >
  "Evaluation of the uncertainties associated to the determination of the Hildebrand
  solubility parameter of crude oils" (in Portuguese), equation 17.

measurands:
  delta_P:
    description: Solubility parameter of the oil.
    equation: delta_F + ((delta_F - delta_R) * m_R / rho_R + (delta_F - delta_H) * V) * rho_P / m_P
    unit: MPa^0.5

inputs:
  delta_F: {value: 16.35, u: 0.05, unit: MPa^0.5, description: flocculation parameter}
  delta_R: {value: 19.5, u: 0.3, unit: MPa^0.5, description: parameter of the reference oil}
  delta_H: {value: 15.3, u: 0.1, unit: MPa^0.5, description: parameter of n-heptane}
  rho_P: {value: 0.87, u: 0.0001, unit: g/mL, description: density of the oil}
  rho_R: {value: 0.9758, u: 0.0001, unit: g/mL, description: density of the reference oil}
  m_P:
    description: mass of the oil
    value: 1.5
    unit: g
    components: &weighing
      - {name: repeatability, type: A, u: 0.0057, dof: 9}
      - {name: balance, type: B, u: 0.0001, reliability: 0.25}    # 25 % gives 8 dof
  m_R:
    description: mass of the reference oil
    value: 1.5
    unit: g
    components: *weighing    # the same sizes, in an independent weighing
  V:
    description: n-heptane at the onset
    value: 5.6
    unit: mL
    components:
      - {name: repeatability, type: A, u: 0.0675, dof: 9}
      - {name: pipettes, type: B, u: 0.0318, reliability: 0.25}

coverage: {probability: 0.90}

expect:    # computed with GTC
  delta_P: {value: 16.952, u: 0.495}
