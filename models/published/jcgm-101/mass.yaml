title: Mass calibration
reference: JCGM 101:2008, 9.3 and table 5.
measurands:
  dm:
    equation: (m_R + dm_R) * (1 + (rho_a - rho_a0) * (1 / rho_W - 1 / rho_R)) - m_nom
    unit: mg
inputs:
  m_R: {value: 100000.000, u: 0.050, unit: mg}
  dm_R: {value: 1.234, u: 0.020, unit: mg}
  rho_a: {value: 1.20, half_width: 0.10, unit: kg/m3}
  rho_W: {value: 8e3, half_width: 1e3, unit: kg/m3}
  rho_R: {value: 8.00e3, half_width: 0.05e3, unit: kg/m3}
constants:
  rho_a0: {value: 1.2, unit: kg/m3}
  m_nom: {value: 100, unit: g}
monte_carlo: {trials: 1e6, digits: 1}
