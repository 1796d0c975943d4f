# Three series up and one down. At zero there is no relative error, and at the top no way down, so
# those measurands are `optional`. All numbers are made up.
version: 1
title: Force gauge, up and down (made-up numbers)
date: "2026-11-30"
certificate: {id: EXAMPLE-F-3, item: "Force gauge, 500 N", method: Comparison with dead weights}

measurands:
  error: {equation: up - F, unit: N}
  q:
    description: The relative error of indication.
    equation: error / F
    unit: "%"
    optional: true
    conformity: {tolerance: 0.5, rule: guarded-acceptance}
  v:
    description: The relative reversibility.
    equation: (down - up) / F
    unit: "%"
    optional: true

intermediates:
  b:
    description: The relative range of the three series.
    equation: (max(readings(up)) - min(readings(up))) / F
    unit: "%"

inputs:
  F: {U: 0.02 % + 1 mN, k: 2, unit: N}
  up:
    unit: N
    components:
      - {name: repeatability, readings: []}
      - {name: resolution, resolution: 0.1}
  down: {resolution: 0.1, unit: N}

points:
  - {F: 0, up: [0.0, 0.1, 0.0], down: 0.1}
  - {F: 100, up: [100.1, 100.2, 100.1], down: 100.3}
  - {F: 300, up: [300.5, 300.4, 300.6], down: 300.8}
  - {F: 500, up: [500.9, 500.7, 501.0]}

expect:    # by hand
  q: {value: [none, 0.133, 0.167, 0.173], decision: pass}
