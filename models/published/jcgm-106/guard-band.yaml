title: A guard band of 2u
reference: JCGM 106:2012, 8.3.2.3
measurands:
  Y:
    equation: reading
    conformity:
      lower: 0
      upper: 20
      rule: guarded-acceptance
      guard_factor: 2
inputs:
  reading: {value: 18, u: 1}
