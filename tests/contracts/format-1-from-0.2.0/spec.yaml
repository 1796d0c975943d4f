version: 1
title: What release 0.2.0 added to format 1
description: Made-up numbers.
date: "2026-11-30"
certificate: {id: EXAMPLE-1, date: "2026-12-01", item: A gauge, signed_by: Head of laboratory}
instruments:
  standard:
    unit: bar
    range: [0, 20]
    certificate: {id: EXAMPLE-2, date: "2026-03-02", valid_until: "2027-03-02"}
    correction: 1 mbar
    components:
      - {name: calibration, U: 0.02 %, k: 2, shared: true}
functions:
  head: {of: {h: mm}, unit: mbar, x: [0, 100, 200], y: [0, 8.5, 17.1], between: linear}
calibrations:
  drift:
    x: ["2022-03-01", "2023-03-01", "2024-03-01", "2025-03-01"]
    y: [0.1, 0.22, 0.29, 0.41]
    y_unit: mbar
measurands:
  error:
    equation: p - ref - head(h) - d + zero + day
    unit: bar
    cmc: 0.02 % of ref + 2 mbar
    conformity: {lower: -0.25 % of span, upper: 0.25 % of span, rule: non-binary}
constants:
  span: 16 bar
inputs:
  ref: {instrument: standard}
  p: {readings: [], unit: bar}
  h: {value: 50 mm, half_width: 2}
  d: {calibration: drift, at: "2026-11-30"}
  zero: {readings: {file: zero.csv, column: zero, where: {gauge: A}}, unit: bar}
  day:
    value: 0
    unit: mbar
    groups: [[0.1, 0.2, 0.1], [0.4, 0.3, 0.5], [0.2, 0.3, 0.2]]
points: {file: points.csv}
coverage: {k: 2}
