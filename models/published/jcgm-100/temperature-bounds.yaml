title: A temperature between two bounds
reference: JCGM 100:2008, 4.4.5 and 4.4.6.
measurands:
  rectangular: t_1
  triangular: t_2
inputs:
  t_1: {limits: [96, 104], unit: °C}
  t_2: {limits: [96, 104], distribution: triangular, unit: °C}
