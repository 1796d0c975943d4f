# The analysis is made up. The molar masses, calorific values and summation factors are rounded
# figures for illustration: take yours, with their uncertainties, from the standard that you work to.
version: 1
title: Natural gas from its composition (made-up numbers)

measurands:
  Hv:
    description: The gross calorific value by volume, at 15 °C and 101.325 kPa.
    equation: sum(x_n * Hc) / V_m
    unit: MJ/m³
  rho:
    description: The density at those conditions.
    equation: sum(x_n * M) / V_m
    unit: kg/m³

intermediates:
  x_n: {equation: x / sum(x), unit: "%", description: normalised}
  Z: {equation: 1 - sum(x_n * s)^2, unit: 1, description: the compression factor}
  V_m: {equation: Z * R * kelvin(T) / p, unit: L/mol}

inputs:
  x:
    description: The amount fractions, as the chromatograph gives them.
    labels: [methane, ethane, propane, butanes, nitrogen, carbon dioxide]
    value: [88.94, 5.81, 1.87, 0.62, 1.13, 1.41]
    unit: "%"
    components:
      - {name: calibration gas, U: [0.12, 0.03, 0.012, 0.006, 0.012, 0.011], k: 2}
      - {name: repeatability, u: 0.1 % of value, shared: false}
  Hc:
    value: [891.5, 1562.1, 2221.1, 2875, 0, 0]
    u: [0.2, 0.5, 0.5, 3, 0, 0]
    unit: kJ/mol

constants:
  M: {value: [16.042, 30.069, 44.096, 58.122, 28.013, 44.010], unit: g/mol}
  s: [0.0445, 0.092, 0.134, 0.18, 0.017, 0.075]
  p: 101.325 kPa
  T: 15 °C
  R: 8.314462618 J/(mol·K)

expect:    # from GTC
  Hv: {value: 40.0703, u: 0.0106}
  rho: {value: 0.77066, u: 0.000168}
