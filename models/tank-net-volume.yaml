# Every number here is made up, and so is the strapping table. Put in your tank's own.
version: 1
title: Net standard volume of crude oil in a tank (made-up numbers)
imports: {ref: reference-formulas}

functions:
  strapping:
    description: The tank's capacity table, at 60 °F.
    of: {level: mm}
    x: {file: data/tank-strapping.csv, column: level}
    y: {file: data/tank-strapping.csv, column: volume}
    unit: L
    between: linear

measurands:
  NSV:
    description: Net standard volume, at 60 °F.
    equation: GOV * CTL * (1 - water)
    unit: m3

intermediates:
  GOV:
    description: gross observed volume
    equation: (strapping(level) - strapping(level_water)) * f_table * CTSh
    unit: m3
  CTSh:
    description: expansion of a shell that is as warm as the oil
    equation: 1 + 2 * alpha * (t - 60 [degF])
    unit: 1
  CTL: ref.crude_ctl(rho, t) * f_CTL

inputs:
  level:
    value: 3350
    unit: mm
    components:
      - {name: tape, half_width: 0.1 mm + 0.01 % of value}
      - {name: reading, u: 1.5}
  level_water: {value: 120, half_width: 5, unit: mm, description: level of free water}
  t: {value: 28.4, U: 0.5, k: 2, unit: degC, description: mean temperature of the oil}
  rho: {value: 862, U: 1, k: 2, unit: kg/m3, description: density at 60 °F}
  water: {value: 0.35, U: 0.1, k: 2, unit: "%", description: sediment and water}
  f_table: {value: 1, U: 0.2 %, k: 2, description: the strapping table}
  f_CTL: {value: 1, U: 0.05 %, k: 2, description: the formula for CTL}

constants:
  alpha: {value: 11.2e-6, unit: 1/K}

expect:    # as GTC gives them
  NSV: {value: 157.106, u: 0.242}
