title: Bursting strength of a container
reference: JCGM 106:2012, 7.3, example 2
measurands:
  B:
    equation: reading
    conformity:
      lower: 490
      rule: simple
inputs:
  reading: {value: 509.7, u: 8.6, unit: kPa}
