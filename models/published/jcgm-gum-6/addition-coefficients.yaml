title: Standard addition, by its coefficients
reference: JCGM GUM-6:2020, 8.1.6.

imports: {fit: gum-6-standard-addition}

measurands:
  a: fit.spikes.intercept
  b: fit.spikes.slope
  w_independent: a_alone / b_alone    # as the guide warns against

inputs:
  a_alone: {value: 1.786, u: 0.0124}
  b_alone: {value: 0.01852, u: 0.000106, unit: g/mg}
