title: Two resistors compared with one standard
reference: JCGM 100:2008, F.1.2.3, example 2.
measurands:
  R_i: alpha_i * R_S
  R_j: alpha_j * R_S
inputs:
  R_S: {value: 1000, u: 100 mΩ, unit: Ω}
  alpha_i: {value: 1, u: 100e-6}
  alpha_j: {value: 1, u: 100e-6}
