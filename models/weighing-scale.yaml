# A scale with three intervals. The loads at 0, 10 and 60 kg follow example H2 of EURAMET cg-18, from
# a transcription that was not checked against the guide. The names and certificates are made up.
version: 1
title: Weighing scale (after EURAMET cg-18, with made-up names)
imports: {lab: data/equipment.yaml}
date: "2026-11-30"

certificate:
  id: EXAMPLE-0043
  date: "2026-12-01"
  laboratory: Example laboratory, and its address
  country: BR
  location: customer
  customer: Example customer, and its address
  item: Multi-interval scale, 60 kg
  serial: "1204"
  method: Errors of indication with standard weights
  conditions: 21 °C to 23 °C
  signed_by: Head of laboratory

measurands:
  error:
    description: The indication less the load.
    equation: I - L
    unit: g

inputs:
  L: {instrument: lab.weights}
  I:
    unit: g
    components:
      - {name: zero, resolution: 2}
      - {name: loaded, resolution: step}
      - {name: repeatability, type: A, u: scatter, dof: 4}
      - {name: eccentricity, half_width: L * 5 / 40000}

constants:
  step: {value: 0, unit: g}
  scatter: {value: 1.09545, unit: g}

points:
  - {label: zero, L: 0, I: 0}
  - {label: 10 kg, L: 10000, I: 10000, step: 2}
  - {label: 60 kg, L: 60000, I: 59990, step: 10, scatter: 2.73861}

coverage: {probability: 0.9545}

expect:    # as printed
  error: {value: [0, 0, -10], u: [1.238, 1.552, 5.978], dof: [6, 16, 90]}
