# An immunoassay read from a four-parameter logistic curve. Every number is made up: the standards
# are y = 2.4 + (0.05 − 2.4)/(1 + (x/40)^1.2), each less and plus 0.01, rounded to four places.
version: 1
title: An ELISA read from its four-parameter curve (made-up numbers)

calibrations:
  curve:
    model: 4PL
    x: [0, 2.5, 10, 25, 50, 100, 250, 1000]
    y:
      - [0.0400, 0.0600]
      - [0.1214, 0.1414]
      - [0.4143, 0.4343]
      - [0.8922, 0.9122]
      - [1.3714, 1.3914]
      - [1.8029, 1.8229]
      - [2.1554, 2.1754]
      - [2.3416, 2.3616]
    x_unit: ng/mL

measurands:
  c: {equation: c_well * dilution, unit: ng/mL}

inputs:
  c_well: {calibration: curve, responses: [1.215, 1.235]}
  dilution: {value: 10, u: 0.8 %}

expect:    # half-way up, the curve is at x = 40
  c: {value: 400}
