# A certificate with a CMC and a decision at each point. Every number and name is made up.
version: 1
title: Pressure gauge (made-up numbers)
imports: {lab: data/equipment.yaml}
date: "2026-11-30"

certificate:
  id: EXAMPLE-0042
  date: "2026-12-01"
  laboratory: Example laboratory, and its address
  country: BR
  location: laboratory
  customer: Example customer, and its address
  item: Digital pressure gauge, 0 to 16 bar
  serial: "7731"
  method: Comparison with a reference gauge, in three series
  conditions: 20 °C ± 1 °C
  signed_by: Head of laboratory

measurands:
  error:
    description: The indication less the reference pressure.
    equation: p - p_ref
    unit: bar
    cmc: 0.02 % of p_ref + 2 mbar
    conformity: {lower: -0.25 % of span, upper: 0.25 % of span, rule: non-binary}

inputs:
  p_ref: {instrument: lab.pressure_standard}
  p:
    unit: bar
    components:
      - {name: repeatability, readings: []}
      - {name: display, resolution: 0.001}

constants:
  span: {value: 16, unit: bar}

points:
  - {p_ref: 0, p: [0.000, 0.001, 0.000]}
  - {p_ref: 4, p: [4.012, 4.011, 4.012]}
  - {p_ref: 8, p: [8.019, 8.022, 8.020]}
  - {p_ref: 12, p: [12.027, 12.031, 12.029]}
  - {p_ref: 16, p: [16.036, 16.041, 16.037]}

expect:    # the means less the reference
  error: {value: [0.0003, 0.0117, 0.0203, 0.0290, 0.0380]}
