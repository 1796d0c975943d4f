title: A resistor's certificate
reference: JCGM 100:2008, 4.3.4.
measurands:
  R: R_S
inputs:
  R_S: {value: 10.000742, U: 129 µΩ, probability: 0.99, unit: Ω}
