title: Scatter of readings that share nine digits
reference: JCGM GUM-6:2020, 8.6.5, example 1.

measurands:
  mass: m

inputs:    # with n: 1, u is the standard deviation of one reading
  m:
    readings: [1000.0007122, 1000.0007123, 1000.0007126, 1000.0007127, 1000.0007128, 1000.0007128,
               1000.0007129]
    n: 1
    unit: g
