# Depths are in Rockwell scale units. The pooled deviations come with no degrees of freedom.
title: Rockwell C hardness
reference: JCGM 100:2008, H.6 and table H.10.
measurands:
  H: 100 - d - Delta_c - Delta_b - Delta_S
  h: {equation: H * scale_unit, unit: mm}
inputs:
  d:
    value: 36.0
    components:
      - {name: repeatability, u: 0.45 / sqrt(5)}
      - {name: display, resolution: 0.1}
  Delta_c:
    value: 0
    components:
      - {name: national, u: 0.10 / sqrt(6)}
      - {name: calibration, u: 0.11 / sqrt(6)}
  Delta_b: {value: 0, half_width: 1.5e-2 * d / 2, distribution: triangular}
  Delta_S: {value: 0, u: 0.5}
constants:
  scale_unit: {value: 0.002, unit: mm}
