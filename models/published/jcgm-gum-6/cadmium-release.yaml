title: Cadmium released from ceramic ware
reference: JCGM GUM-6:2020, 10.4.3, example 2, and annex F.

measurands:
  r: {equation: gamma_0 * V_L / a_V * d * f_acid * f_time * f_temp, unit: mg/dm^2}

inputs:
  gamma_0: {value: 0.26, u: 6.9 %, unit: mg/L}
  V_L: {value: 0.332, u: 0.54 %, unit: L}
  a_V: {value: 5.73, u: 3.3 %, unit: dm^2}
  f_acid: {value: 1, u: 0.0008}
  f_time: {value: 1, u: 0.001}
  f_temp: {value: 1, u: 0.06}

constants: {d: 1}

coverage: {k: 1}    # so the relative U is the relative u
