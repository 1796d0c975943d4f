title: Abundance of the bromine molecule of mass 160
reference: JCGM GUM-6:2020, 13.1.4.

measurands:
  x_160: 2 * x_79 * (1 - x_79)

inputs:
  x_79: {value: 0.500, u: 0.005}

monte_carlo: {trials: 1e6}
