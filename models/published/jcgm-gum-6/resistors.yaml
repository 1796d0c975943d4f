title: Ten resistors in series, calibrated against one standard
reference: JCGM GUM-6:2020, 10.5.3.

measurands:
  R_ref: {equation: R1 + R2 + R3 + R4 + R5 + R6 + R7 + R8 + R9 + R10, unit: ohm}
  R_independent: {equation: Q1 + Q2 + Q3 + Q4 + Q5 + Q6 + Q7 + Q8 + Q9 + Q10, unit: ohm}

inputs:    # each Q is an R without its correlation
  R1: &resistor {value: 1, u: 100 mΩ, unit: kΩ}
  R2: *resistor
  R3: *resistor
  R4: *resistor
  R5: *resistor
  R6: *resistor
  R7: *resistor
  R8: *resistor
  R9: *resistor
  R10: *resistor
  Q1: *resistor
  Q2: *resistor
  Q3: *resistor
  Q4: *resistor
  Q5: *resistor
  Q6: *resistor
  Q7: *resistor
  Q8: *resistor
  Q9: *resistor
  Q10: *resistor

correlations:
  - {between: [R1, R2, R3, R4, R5, R6, R7, R8, R9, R10], r: 1}
