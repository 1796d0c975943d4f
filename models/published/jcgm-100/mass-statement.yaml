title: Stating an expanded uncertainty
reference: JCGM 100:2008, 7.2.4.
measurands:
  m: m_S
inputs:
  m_S: {value: 100.02147, u: 0.35 mg, dof: 9, unit: g}
