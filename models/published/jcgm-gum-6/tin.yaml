title: Tin in a reference solution, from two methods
reference: JCGM GUM-6:2020, 11.3.3, example 3, and 11.9.8, example 3.

# The DerSimonian-Laird estimate, which has a closed form for two results.
measurands:
  omega: p * (w_G + lambda_G) + (1 - p) * (w_I + lambda_I)

intermediates:
  tau: sqrt(((G - I)^2 - u_G^2 - u_I^2) / 2)
  p: (u_I^2 + tau^2) / (u_G^2 + u_I^2 + 2 * tau^2)

inputs:
  w_G: {value: 10.00007, u: u_G, dof: 278, unit: mg/g}
  w_I: {value: 10.02239, u: u_I, dof: 11, unit: mg/g}
  lambda_G: {value: 0, u: tau, unit: mg/g}
  lambda_I: {value: 0, u: tau, unit: mg/g}

constants:    # for the weights, which are taken as exact
  G: {value: 10.00007, unit: mg/g}
  I: {value: 10.02239, unit: mg/g}
  u_G: {value: 0.00031, unit: mg/g}
  u_I: {value: 0.00264, unit: mg/g}
