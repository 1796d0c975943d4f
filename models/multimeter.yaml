# Each range has its own figures, so each point sets them as constants. All numbers are made up.
version: 1
title: Multimeter on three DC ranges (made-up numbers)
date: "2026-11-30"
certificate: {id: EXAMPLE-E-7, item: Digital multimeter, method: Comparison with a calibrator}

measurands:
  error:
    equation: reading - applied
    unit: mV
    cmc: 15 ppm of applied + 2 µV
    conformity: {lower: -mpe, upper: mpe, rule: guarded-acceptance}

intermediates:
  mpe: {equation: share * abs(reading) + digits * step, unit: mV, description: the maker's tolerance}

inputs:
  applied: {U: source_share of output + source_floor, k: 2, unit: V}
  reading: {resolution: step, unit: V}

constants:
  step: {unit: µV, description: the last digit}
  share: {unit: "%"}
  digits: {unit: 1}
  source_share: {unit: ppm}
  source_floor: {unit: µV}

points:
  - {label: 100 mV, applied: 0.1, reading: 0.100003, step: 1, share: 0.005, digits: 4, source_share: 20, source_floor: 1}
  - {label: 1 V, applied: 1, reading: 1.00002, step: 10, share: 0.004, digits: 3, source_share: 11, source_floor: 2}
  - {label: 10 V, applied: 10, reading: 10.0003, step: 100, share: 0.0035, digits: 3, source_share: 12, source_floor: 20}
  - {label: −10 V, applied: -10, reading: -10.0006, step: 100, share: 0.0035, digits: 3, source_share: 12, source_floor: 20}

coverage: {k: 2}

expect:    # by hand: the larger of the CMC and 2·√((U/2)² + step²/12)
  error: {value: [0.003, 0.02, 0.3, -0.6], U: [0.0035, 0.017, 0.152, 0.152], decision: [pass, pass, pass, fail]}
