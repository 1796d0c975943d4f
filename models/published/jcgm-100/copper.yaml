title: Expansion coefficient of copper
reference: JCGM 100:2008, 4.3.7, example 1.
measurands:
  alpha: alpha_20
inputs:
  alpha_20: {value: 16.52e-6, half_width: 0.40e-6, unit: 1/°C}
