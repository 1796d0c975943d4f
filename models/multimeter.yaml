# Each point has its unit, and its own line from the data sheets of the calibrator and the meter.
# All numbers are made up.
version: 1
title: Multimeter in volts, ohms and amperes (made-up numbers)
date: "2026-11-30"
certificate: {id: EXAMPLE-E-7, item: Digital multimeter, method: Comparison with a calibrator}

measurands:
  error:
    equation: reading - applied
    conformity: {tolerance: mpe, rule: guarded-acceptance}

inputs:
  applied: {U: source, k: 2}
  reading: {resolution: step}

points:
  - {section: DC voltage, label: 100 mV, unit: mV, applied: 100, reading: 100.003, step: 0.001,
     source: 20 ppm of applied + 1 µV, mpe: 0.005 % of reading + 4 µV}
  - {label: 10 V, unit: V, applied: 10, reading: 10.0003, step: 0.0001,
     source: 12 ppm of applied + 20 µV, mpe: 0.0035 % of reading + 0.3 mV}
  - {label: −10 V, unit: V, applied: -10, reading: -10.0006, step: 0.0001,
     source: 12 ppm of applied + 20 µV, mpe: 0.0035 % of reading + 0.3 mV}
  - {section: Resistance, label: 1 kΩ, unit: kΩ, applied: 1, reading: 1.00004, step: 0.00001,
     source: 28 ppm of applied + 2 mΩ, mpe: 0.01 % of reading + 10 mΩ}
  - {section: DC current, label: 10 mA, unit: mA, applied: 10, reading: 10.0018, step: 0.0001,
     source: 100 ppm of applied + 0.25 µA, mpe: 0.05 % of reading + 2 µA}

coverage: {k: 2}

expect:    # by hand: 2·√((source/2)² + step²/12)
  error:
    value: [0.003, 0.0003, -0.0006, 0.00004, 0.0018]
    U: [0.00306, 0.000151, 0.000151, 0.0000306, 0.00125]
    decision: [pass, pass, fail, pass, pass]
