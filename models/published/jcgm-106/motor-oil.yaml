title: Viscosity of a motor oil
reference: JCGM 106:2012, 7.4
measurands:
  Y:
    equation: reading
    conformity:
      lower: 12.5
      upper: 16.3
      rule: simple
inputs:
  reading: {value: 13.6, u: 1.8, unit: mm2/s}
