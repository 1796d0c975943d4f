title: Mean of five readings of a current
reference: JCGM GUM-6:2020, 11.3.3, example 1, and 11.9.8, example 1.

measurands:
  I_0: I

inputs:
  I: {readings: [19.663, 19.639, 19.640, 19.685, 19.678], unit: mA}
