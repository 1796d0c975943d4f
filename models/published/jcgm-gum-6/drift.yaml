title: Drift of a resistance standard
reference: JCGM GUM-6:2020, 10.6.4, table 5.

calibrations:
  stated:    # y is the relative deviation from 200 ohm, in parts per million
    x: &t [3588, 3731, 3916, 4089, 4325, 4520, 4686, 4843, 5143, 5381,
           5982, 6157, 6445, 6817, 7219, 7533, 7966, 8149, 8683, 9059]
    y: &y [17.9093, 17.9008, 17.9493, 17.9539, 18.0032, 18.0220, 18.0659, 18.0821, 18.1384, 18.1719,
           18.2294, 18.2655, 18.2959, 18.3348, 18.4009, 18.4205, 18.4498, 18.5580, 18.6470, 18.6916]
    x_unit: d
    u_y: 0.025
  unweighted: {x: *t, y: *y, x_unit: d}    # for the scatter about the line

measurands:
  y_C: y

inputs:
  y: {calibration: stated, at: 9242}
