title: Screening for nandrolone
reference: JCGM 106:2012, 8.3.3, example 2
measurands:
  Y:
    equation: reading
    conformity:
      upper: 2.00
      rule: guarded-rejection
      risk: 0.05
inputs:
  reading: {value: 2.00, s: 0.20, n: 1, dof: 9, unit: µg/L}
