# A calibration standard is made by dissolving high-purity cadmium. The numbers are those of
# example A1, and were not checked against the original.
#
# The guide rounds u(V) to 0.07 mL before it combines, and so prints u = 0.9 mg/L. From the
# unrounded components, u is 0.84 mg/L.
version: 1
title: Cadmium calibration standard (Eurachem A1)
reference: Eurachem/CITAC, Quantifying Uncertainty in Analytical Measurement (2012), example A1.

measurands:
  c:
    description: Concentration of cadmium.
    equation: m * P / V    # no factor 1000: the engine converts mg/mL into mg/L
    unit: mg/L

inputs:
  m: {value: 100.28, u: 0.05, unit: mg, description: mass of the metal}
  P: {value: 0.9999, half_width: 0.0001, description: purity}
  V:
    description: volume of the flask
    value: 100
    unit: mL
    components:
      - {name: calibration, half_width: 0.1, distribution: triangular}
      - {name: filling, u: 0.02}
      - {name: temperature, half_width: 0.084 %}    # ±4 K, at 2.1e-4 per K

coverage: {k: 2}

expect:    # the value as printed; u by hand from the components
  c: {value: 1002.7, u: 0.835}
