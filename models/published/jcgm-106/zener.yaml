title: Breakdown voltage of a Zener diode
reference: JCGM 106:2012, 7.3, example 1
measurands:
  Vb:
    equation: reading
    conformity:
      upper: -5.40
      rule: simple
inputs:
  reading: {value: -5.47, u: 0.05, unit: V}
