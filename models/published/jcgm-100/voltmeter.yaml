# The 12 µV is of Type A, but the GUM gives no degrees of freedom for it.
title: A digital voltmeter
reference: JCGM 100:2008, 4.3.7, example 2, and 5.1.5.
measurands:
  V: V_mean + dV
inputs:
  V_mean: {value: 0.928571, u: 12 µV, unit: V}
  dV: {value: 0, half_width: 14e-6 * V_mean + 2e-6 * V_range, unit: V}
constants:
  V_range: {value: 1, unit: V}
