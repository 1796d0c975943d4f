title: Ten resistors in series, wrongly taken as independent
reference: JCGM 100:2008, 5.2.2, note 1.
measurands:
  R_ref: R1 + R2 + R3 + R4 + R5 + R6 + R7 + R8 + R9 + R10
inputs:
  R1: {value: 1000, u: 100 mΩ, unit: Ω}
  R2: {value: 1000, u: 100 mΩ, unit: Ω}
  R3: {value: 1000, u: 100 mΩ, unit: Ω}
  R4: {value: 1000, u: 100 mΩ, unit: Ω}
  R5: {value: 1000, u: 100 mΩ, unit: Ω}
  R6: {value: 1000, u: 100 mΩ, unit: Ω}
  R7: {value: 1000, u: 100 mΩ, unit: Ω}
  R8: {value: 1000, u: 100 mΩ, unit: Ω}
  R9: {value: 1000, u: 100 mΩ, unit: Ω}
  R10: {value: 1000, u: 100 mΩ, unit: Ω}
