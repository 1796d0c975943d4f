# A thermometer's correction is fitted as a line, and read at 30 °C. All numbers are the GUM's.
#
# 30 °C lies beyond the readings, as it does in the GUM, so the engine warns of extrapolation.
version: 1
title: Calibration of a thermometer (GUM H.3)
reference: JCGM 100:2008, annex H.3.

calibrations:
  correction:
    description: The observed correction against the reading less 20 °C.
    x: [1.521, 2.012, 2.512, 3.003, 3.507, 3.999, 4.513, 5.002, 5.503, 6.010, 6.511]
    y: [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]
    x_unit: K
    y_unit: K

measurands:
  b: {equation: b_30, description: Correction at 30 °C.}

inputs:
  b_30: {calibration: correction, at: 10}    # with the covariance of slope and intercept

expect:    # as printed
  correction: {intercept: -0.1712, slope: 0.00218}
  b: {value: -0.1494, u: 0.0041, dof: 9}
