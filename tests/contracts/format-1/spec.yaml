version: 1
title: Every section of format 1
description: Made-up numbers.
reference: None.
imports: {meter: imported.yaml}
units: checked
order: 1
measurands:
  R:
    equation: meter.gain * Z * (1 + alpha * (t - 20 [degC])) + lead + contact
    unit: ohm
    description: A resistance.
    conformity:
      lower: 253 ohm
      upper: 0.256 kohm
      rule: guarded-acceptance
      risk: 2 %
      process: {mean: 254.5, sd: 0.6, distribution: lognormal}
  q:
    solves: q^3 + q = c0 * f + y5
    bracket: [0, 10]
    conformity: {upper: 2.1, rule: non-binary, guard_factor: 2}
intermediates:
  Z: {equation: V / I, unit: ohm}
constants:
  alpha: {value: 2e-5, unit: 1/K}
inputs:
  V: {readings: {file: readings.csv, column: V}, unit: V}
  I: {readings: {file: readings.csv, column: I, decimal: comma}, unit: mA}
  t:
    value: 23
    unit: degC
    components:
      - {name: display, resolution: 0.1}
      - {name: cycling, half_width: 0.5, distribution: arcsine, reliability: 0.25}
      - {name: scatter, s: 0.2, n: 4, dof: 20}
      - {name: drift, half_width: 0.2, distribution: trapezoidal, beta: 0.5}
      - {name: probe, half_width: 0.2, distribution: curvilinear-trapezoid, d: 0.05}
  lead: {limits: [0.01, 0.03], unit: ohm}
  contact: {value: 0.01, U: 2 mohm, probability: 0.95, type: B, unit: ohm}
  f: {value: 1, u: 0.01, distribution: gamma}
  c0: {calibration: curve, responses: [6.1, 6.0]}
  y5: {calibration: known, at: 2.5}
correlations:
  - {between: [lead, contact], r: 0.3}
simultaneous: [[V, I]]
calibrations:
  curve:
    x: [1, 2, 4, 8]
    y: [[2.0, 2.02, 1.99, 2.01, 3], [4.0, 4.05, 3.97], [8.1, 7.9, 8.0], [15.8, 16.3, 16.0]]
    weights: power-law
    outliers: grubbs
    degree: 1
    intercept: true
  known: {x: [1, 2, 3, 4], y: [2.1, 3.9, 6.2, 7.9], u_x: 0.05, u_y: [0.1, 0.1, 0.2, 0.2]}
comparisons:
  history:
    producer: [100, 101, 99, 102, 98, 100, 103, 97]
    consumer: [100.1, 100.8, 99.2, 102.1, 97.9, 100.3, 102.9, 105]
    method: percentile
    screening: auto
    validation: [0.1, -0.1, 0.05]
coverage: {probability: 95 %, dof_rounding: floor}
monte_carlo: {trials: 20000, seed: 7, digits: 1}
report: {digits: 2, rounding: up}
expect:
  R: {value: 254.4, max_U: 1 %, decision: pass}
