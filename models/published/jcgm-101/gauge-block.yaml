title: Gauge block calibration
reference: JCGM 101:2008, 9.5 and table 10.
measurands:
  dL:
    description: The approximate model (37).
    equation: L_s + D + d1 + d2 - L_s * (d_alpha * (theta_0 + Delta) + alpha_s * d_theta) - L_nom
    unit: nm
  dL_full:
    description: The nonlinear model (36).
    equation: >-
      (L_s * (1 + alpha_s * (theta_0 + Delta - d_theta)) + D + d1 + d2)
      / (1 + (alpha_s + d_alpha) * (theta_0 + Delta)) - L_nom
    unit: nm
inputs:
  L_s: {value: 50000623, u: 25, dof: 18, unit: nm}
  D: {value: 215, u: 6, dof: 24, unit: nm}
  d1: {value: 0, u: 4, dof: 5, unit: nm}
  d2: {value: 0, u: 7, dof: 8, unit: nm}
  alpha_s: {limits: [9.5e-6, 13.5e-6], unit: 1/K}
  theta_0: {value: -0.1, u: 0.2, unit: K}
  Delta: {limits: [-0.5, 0.5], distribution: arcsine, unit: K}
  d_alpha:
    {limits: [-1.0e-6, 1.0e-6], distribution: curvilinear-trapezoid, d: 0.1e-6, dof: 50, unit: 1/K}
  d_theta: {limits: [-0.050, 0.050], distribution: curvilinear-trapezoid, d: 0.025, dof: 2, unit: K}
constants:
  L_nom: {value: 50, unit: mm}
coverage: {probability: 0.99}
monte_carlo: {trials: 1e6}
