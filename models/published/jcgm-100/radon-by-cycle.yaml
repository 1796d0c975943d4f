title: Radon activity, from the mean of the cycles' ratios
reference: JCGM 100:2008, H.4.3.2 and table H.8.
measurands:
  A_x: {equation: A_S * m_S / m_x * R, unit: Bq/g}
inputs:
  A_S: {value: 0.1368, u: 0.0018, unit: Bq/g}
  m_S: {value: 5.0192, u: 0.0050, unit: g}
  m_x: {value: 5.0571, u: 0.0010, unit: g}
  R: {readings: [3.3520, 3.1953, 3.1543, 3.0615, 3.0473, 3.2107]}
