title: Airspeed from a Pitot tube
reference: JCGM GUM-6:2020, 11.8.5, example 1, and 11.9.8, example 7.

measurands:
  v: {equation: sqrt(2 * D * R_s * T / p), unit: m/s}

inputs:
  D: {value: 1.993, u: 0.0125, unit: kPa}
  p: {value: 101.4, u: 1.05, unit: kPa}
  T: {value: 292.8, u: 0.11, unit: K}

constants:
  R_s: {value: 287.058, unit: J/(kg K)}
