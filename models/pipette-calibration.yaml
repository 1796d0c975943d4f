# A piston pipette's volume from the weighings of ten deliveries of water. Every number is made up.
version: 1
title: Gravimetric calibration of a pipette (made-up numbers)
imports: {ref: reference-formulas}

measurands:
  V_20:
    description: The mean delivered volume, at 20 °C.
    equation: (m + m_lost) * Z * (1 - gamma * (t_w - 20 [degC]))
    unit: µL
    conformity: {lower: nominal - mpe, upper: nominal + mpe, rule: guarded-acceptance}

intermediates:
  Z: {equation: (1 - rho_a/rho_b) / (rho_w - rho_a), unit: µL/mg, description: volume for each mg shown}
  rho_w: ref.water_density(t_w)
  rho_a: ref.air_density(p, h, t_a)

inputs:
  m:
    unit: mg
    components:
      - name: deliveries
        readings: [99.62, 99.71, 99.55, 99.68, 99.74, 99.60, 99.66, 99.58, 99.70, 99.64]
      - {name: balance, U: 0.02 mg + 10 ppm, k: 2}
      - {name: display, resolution: 0.01}
  m_lost: {value: 0.02, half_width: 0.02, unit: mg, description: evaporation}
  t_w: {value: 21.3, half_width: 0.2, unit: degC}
  t_a: {value: 21.8, half_width: 0.5, unit: degC}
  p: {value: 1008, half_width: 5, unit: hPa}
  h: {value: 55, half_width: 10, unit: "%"}
  gamma: {value: 1e-4, half_width: 50 %, unit: 1/K, description: cubic expansion of the pipette}

constants:
  rho_b: {value: 8000, unit: kg/m3}
  nominal: {value: 100, unit: µL}
  mpe: {value: 0.8, unit: µL}

expect:    # as GTC gives them
  V_20: {value: 99.966, u: 0.025, decision: pass}
