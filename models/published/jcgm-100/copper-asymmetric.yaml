title: Expansion coefficient of copper, between asymmetric bounds
reference: JCGM 100:2008, 4.3.8.
measurands:
  alpha: alpha_20
inputs:
  alpha_20: {value: 16.52e-6, limits: [16.40e-6, 16.92e-6], unit: 1/°C}
