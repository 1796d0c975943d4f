# Bromide in water, from the responses of five spiked aliquots. All numbers are the guide's.
version: 1
title: Standard addition (GUM-6 8.1.6)
reference: JCGM GUM-6:2020, 8.1.6.

calibrations:
  spikes:
    x: [0, 47.8, 95.6, 142.8, 190.7]
    y: [1.775, 2.676, 3.578, 4.418, 5.316]
    x_unit: mg/g

measurands:
  bromide: w

inputs:
  w: {calibration: spikes, standard_addition: true}

expect:    # as printed
  bromide: {value: 96.4, u: 1.2}
  spikes: {intercept: 1.786, slope: 0.01852}
