# Resistance, reactance and impedance from five sets of readings of one circuit. The readings of
# a set were taken together, so their means are correlated. All numbers are the GUM's.
version: 1
title: Simultaneous resistance and reactance (GUM H.2)
reference: JCGM 100:2008, annex H.2.

measurands:
  R: {equation: Z * cos(phi), unit: ohm, description: Resistance.}
  X: {equation: Z * sin(phi), unit: ohm, description: Reactance.}
  Z: {equation: V / I, unit: ohm, description: Magnitude of the impedance.}

inputs:
  V: {readings: [5.007, 4.994, 5.005, 4.990, 4.999], unit: V}
  I: {readings: [19.663, 19.639, 19.640, 19.685, 19.678], unit: mA}
  phi: {readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433], unit: rad}

simultaneous: [[V, I, phi]]

expect:    # as printed in table H.3, except u(X): it prints 0.295, and the readings give 0.2956
  R: {value: 127.732, u: 0.071}
  X: {value: 219.847, u: 0.30}
  Z: {value: 254.260, u: 0.236}
