title: Resistance and reactance, from independent series
reference: JCGM 100:2008, H.2.4 and tables H.2 and H.5.
measurands:
  R: {equation: V / I * cos(phi), unit: Ω}
  X: {equation: V / I * sin(phi), unit: Ω}
  Z: {equation: V / I, unit: Ω}
inputs:
  V: {readings: [5.007, 4.994, 5.005, 4.990, 4.999], unit: V}
  I: {readings: [19.663, 19.639, 19.640, 19.685, 19.678], unit: mA}
  phi: {readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433], unit: rad}
