# A test weight B against a standard A, in the order A B B A. The comparator drifts, and each cycle
# cancels that, so the readings are `simultaneous`. All numbers are made up.
version: 1
title: A 1 kg weight by ABBA cycles (made-up numbers)

measurands:
  deviation:
    description: The conventional mass of the test weight, less 1 kg.
    equation: standard + difference + buoyancy
    unit: mg
    conformity: {tolerance: 5 mg, rule: guarded-acceptance}

intermediates:
  difference: (B1 - A1 - A2 + B2)/2 + rounding

inputs:
  A1: {readings: [0.00, 0.31, 0.64, 0.93, 1.26], unit: mg}
  B1: {readings: [1.32, 1.65, 1.94, 2.28, 2.57], unit: mg}
  B2: {readings: [1.41, 1.71, 2.04, 2.35, 2.66], unit: mg}
  A2: {readings: [0.24, 0.55, 0.86, 1.19, 1.50], unit: mg}
  rounding: {value: 0, half_width: 0.01, distribution: triangular, unit: mg}
  standard:
    description: Its deviation from 1 kg.
    value: 0.35
    unit: mg
    components:
      - {name: certificate, U: 0.5, k: 2}
      - {name: drift, half_width: 0.15}
  buoyancy: {value: 0, half_width: 0.2, unit: mg}

simultaneous: [[A1, B1, B2, A2]]
coverage: {k: 2}

expect:    # from GTC, cycle by cycle
  deviation: {value: 1.595, u: 0.2887, decision: pass}
