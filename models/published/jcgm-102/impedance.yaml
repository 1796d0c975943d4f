title: Resistance and reactance from six sets of readings
reference: JCGM 102:2011, 9.4
measurands:
  R: {equation: V / I * cos(phi), unit: ohm}
  X: {equation: V / I * sin(phi), unit: ohm}
  Z: {equation: V / I, unit: ohm}
inputs:
  V: {readings: [5.007, 4.994, 5.005, 4.990, 4.999, 4.999], unit: V}
  I: {readings: [19.663, 19.639, 19.640, 19.685, 19.678, 19.661], unit: mA}
  phi: {readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433, 1.0445], unit: rad}
simultaneous: [[V, I, phi]]
monte_carlo: {trials: 1e6}
