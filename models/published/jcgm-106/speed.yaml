title: Speed limit enforcement
reference: JCGM 106:2012, 8.3.3, example 1
measurands:
  v:
    equation: reading
    conformity:
      upper: 100
      rule: guarded-rejection
      risk: 0.001
inputs:
  reading: {value: 100, u: 2 %, unit: km/h}
