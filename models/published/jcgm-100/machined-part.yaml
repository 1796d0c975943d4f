title: A length with even odds
reference: JCGM 100:2008, 4.3.5.
measurands:
  length: l
inputs:
  l: {value: 10.11, U: 0.04, probability: 0.5, unit: mm}
