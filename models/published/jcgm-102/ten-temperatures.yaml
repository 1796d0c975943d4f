title: Ten temperatures from one resistance thermometer
reference: JCGM 102:2011, 9.5.3
imports: {one: thermometer.yaml}
functions:
  resistance:
    of: [t, R0, A, B]
    equation: (1 + A * t + B * t^2) * R0
measurands:
  theta1:
    solves: resistance(theta1 - 0 [degC], one.R0, one.A, one.B) = r1 * one.RS
    bracket: [0, 40]
    unit: degC
  theta2:
    solves: resistance(theta2 - 0 [degC], one.R0, one.A, one.B) = r2 * one.RS
    bracket: [0, 40]
    unit: degC
  theta3:
    solves: resistance(theta3 - 0 [degC], one.R0, one.A, one.B) = r3 * one.RS
    bracket: [0, 40]
    unit: degC
  theta4:
    solves: resistance(theta4 - 0 [degC], one.R0, one.A, one.B) = r4 * one.RS
    bracket: [0, 40]
    unit: degC
  theta5:
    solves: resistance(theta5 - 0 [degC], one.R0, one.A, one.B) = r5 * one.RS
    bracket: [0, 40]
    unit: degC
  theta6:
    solves: resistance(theta6 - 0 [degC], one.R0, one.A, one.B) = r6 * one.RS
    bracket: [0, 40]
    unit: degC
  theta7:
    solves: resistance(theta7 - 0 [degC], one.R0, one.A, one.B) = r7 * one.RS
    bracket: [0, 40]
    unit: degC
  theta8:
    solves: resistance(theta8 - 0 [degC], one.R0, one.A, one.B) = r8 * one.RS
    bracket: [0, 40]
    unit: degC
  theta9:
    solves: resistance(theta9 - 0 [degC], one.R0, one.A, one.B) = r9 * one.RS
    bracket: [0, 40]
    unit: degC
  theta10:
    solves: resistance(theta10 - 0 [degC], one.R0, one.A, one.B) = r10 * one.RS
    bracket: [0, 40]
    unit: degC
inputs:
  r1: {value: 1.0000053, u: 50e-7}
  r2: {value: 1.0150054, u: 50e-7}
  r3: {value: 1.0300055, u: 50e-7}
  r4: {value: 1.0450056, u: 50e-7}
  r5: {value: 1.0600056, u: 50e-7}
  r6: {value: 1.0780057, u: 50e-7}
  r7: {value: 1.0900058, u: 50e-7}
  r8: {value: 1.1050059, u: 50e-7}
  r9: {value: 1.1200060, u: 50e-7}
  r10: {value: 1.0780057, u: 50e-7}
