# Method II with a reference oil that was measured by Method I. Both use the same flocculation
# parameter, so part of its error cancels. Importing the Method I spec keeps that correlation,
# which copying its result into an input would lose.
#
# Where the numbers come from: the masses and densities are those of hildebrand-method-2, worked
# back from the paper's sensitivities, and delta_F = 16.35 is ASSUMED. The paper's reference oil,
# P014, has no published inputs, so oil P013 stands in for it. The result is an illustration,
# and is not one of the paper's.
version: 1
title: Hildebrand Method II, chained to a Method I spec
reference: >
  "Evaluation of the uncertainties associated to the determination of the Hildebrand
  solubility parameter of crude oils" (in Portuguese), equations 14 and 16.

imports:
  ref: hildebrand-method-1.yaml    # its quantities are ref.NAME here

measurands:
  delta_P:
    description: Solubility parameter of the oil.
    equation: ref.delta_F + (ref.delta_F - ref.delta_P) * (m_R / rho_R) * (rho_P / m_P)
    unit: MPa^0.5

inputs:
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

expect:    # computed with GTC
  delta_P: {value: 16.062, u: 0.0457}
