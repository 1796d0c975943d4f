title: The resolution of a weighing instrument
reference: JCGM 100:2008, F.2.2.1.
measurands:
  error: e
inputs:
  e: {value: 0, resolution: 1, unit: g}
