title: Adsorption of lead, by two forms of Langmuir's model
reference: JCGM GUM-6:2020, 8.3.6.

calibrations:
  direct:
    x: [0.20, 0.25, 0.33, 0.60, 2.00]
    y: [9.4, 11.1, 13.9, 20.0, 33.3]
    x_unit: mmol/L
    y_unit: mmol/g
    model: G_max * K * x / (1 + K * x)
    start: {G_max: 40, K: 1}
  reciprocal:    # of the same x and y
    x: [5, 4, 3.03030303, 1.66666667, 0.5]
    y: [0.106382979, 0.0900900901, 0.0719424460, 0.05, 0.0300300300]
    x_unit: L/mmol
    y_unit: g/mmol

measurands:
  G_direct: {equation: "direct.G_max * 1 [mmol/g]", unit: mmol/g}
  G_reciprocal: {equation: 1 / reciprocal.intercept, unit: mmol/g}
