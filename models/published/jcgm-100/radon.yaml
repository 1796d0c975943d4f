title: Radon activity, from the ratio of the mean rates
reference: JCGM 100:2008, H.4.3.1 and table H.8.
measurands:
  A_x: {equation: A_S * m_S / m_x * ratio, unit: Bq/g}
  ratio: R_x / R_S
inputs:
  A_S: {value: 0.1368, u: 0.0018, unit: Bq/g}
  m_S: {value: 5.0192, u: 0.0050, unit: g}
  m_x: {value: 5.0571, u: 0.0010, unit: g}
  R_x: {readings: [652.46, 666.48, 665.80, 655.68, 651.87, 623.31], unit: 1/min}
  R_S: {readings: [194.65, 208.58, 211.08, 214.17, 213.92, 194.13], unit: 1/min}
simultaneous: [[R_x, R_S]]
