title: Acceptance for 95 % conformance at a capability index of 1
reference: JCGM 106:2012, 7.7.5
measurands:
  Y:
    equation: reading
    conformity:
      lower: 0
      upper: 1
      rule: guarded-acceptance
      risk: 0.05
inputs:
  reading: {value: 0.5, u: 0.25}
