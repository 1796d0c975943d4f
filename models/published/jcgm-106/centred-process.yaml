title: Global risks of simple acceptance
reference: JCGM 106:2012, 9.5.6
measurands:
  Y:
    equation: reading
    conformity:
      lower: -3
      upper: 3
      rule: simple
      process: {mean: 0, sd: 1}
inputs:
  reading: {value: 0, u: 0.75}
