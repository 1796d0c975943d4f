title: Inspection of precision resistors
reference: JCGM 106:2012, 9.5.3
measurands:
  Y:
    equation: reading
    conformity:
      lower: 1499.8
      upper: 1500.2
      rule: guarded-acceptance
      guard_band: 0.02
      process: {mean: 1500, sd: 0.12}
inputs:
  reading: {value: 1500, u: 0.04, unit: ohm}
