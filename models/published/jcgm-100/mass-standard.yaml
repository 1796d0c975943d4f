title: A mass standard's certificate
reference: JCGM 100:2008, 4.3.3.
measurands:
  m: m_S
inputs:
  m_S: {value: 1000.000325, U: 240 µg, k: 3, unit: g}
