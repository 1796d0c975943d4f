title: Resistance and reactance, calculated for each set
reference: JCGM 100:2008, H.2.4 and table H.4.
measurands:
  R: R_k
  X: X_k
  Z: Z_k
inputs:
  R_k: {readings: [127.67, 127.89, 127.51, 127.71, 127.88], unit: Ω}
  X_k: {readings: [220.32, 219.79, 220.64, 218.97, 219.51], unit: Ω}
  Z_k: {readings: [254.64, 254.29, 254.84, 253.49, 254.04], unit: Ω}
simultaneous: [[R_k, X_k, Z_k]]
