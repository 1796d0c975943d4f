title: JCGM 102:2011
source: >-
  Evaluation of measurement data: Supplement 2 to the GUM, Extension to any number of output
  quantities. Inputs and figures were read in the original.
notes:
  - >-
    Monte Carlo runs take 1e6 trials; those printed for 9.2 and 9.3 took 1e7. Each tolerance is half
    a unit of the last digit plus five standard errors of the difference, rounded up to two digits.
  - >-
    For 9.4, the alternative framework's input uncertainties are those of the readings times √5
    (9.4.2.6), and r(X, Z) is printed as its difference from 1.
examples:
  - clause: "9.2"
    title: Additive model with a common effect
    runs:
      - spec: additive-normal.yaml
        case: normal (table 3)
        figures:
          - {name: y1, key: measurands.Y1.value, printed: 0.000}
          - {name: u(y1), key: measurands.Y1.u, printed: 1.414}
          - {name: u(y2), key: measurands.Y2.u, printed: 1.414}
          - {name: "r(y1, y2)", key: correlations.Y1.Y2, printed: 0.500}
          - {name: Monte Carlo y1, key: measurands.Y1.monte_carlo.mean, printed: 0.000, within: 0.0080}
          - {name: Monte Carlo u(y1), key: measurands.Y1.monte_carlo.u, printed: 1.414, within: 0.0058}
          - {name: Monte Carlo u(y2), key: measurands.Y2.monte_carlo.u, printed: 1.414, within: 0.0058}
          - {name: "Monte Carlo r(y1, y2)", key: measurands.Y1.monte_carlo.correlations.Y2, printed: 0.500, within: 0.0045}
      - spec: additive-rectangular.yaml
        case: rectangular (table 4)
        figures:
          - {name: y1, key: measurands.Y1.value, printed: 0.000}
          - {name: u(y1), key: measurands.Y1.u, printed: 1.414}
          - {name: u(y2), key: measurands.Y2.u, printed: 1.414}
          - {name: "r(y1, y2)", key: correlations.Y1.Y2, printed: 0.500}
          - {name: Monte Carlo y1, key: measurands.Y1.monte_carlo.mean, printed: 0.000, within: 0.0080}
          - {name: Monte Carlo u(y1), key: measurands.Y1.monte_carlo.u, printed: 1.414, within: 0.0054}
          - {name: Monte Carlo u(y2), key: measurands.Y2.monte_carlo.u, printed: 1.414, within: 0.0054}
          - {name: "Monte Carlo r(y1, y2)", key: measurands.Y1.monte_carlo.correlations.Y2, printed: 0.500, within: 0.0042}
      - spec: additive-rectangular.yaml
        case: rectangular and dominant (table 5)
        set: {u(X3): 3}
        figures:
          - {name: y1, key: measurands.Y1.value, printed: 0.000}
          - {name: u(y1), key: measurands.Y1.u, printed: 3.162}
          - {name: u(y2), key: measurands.Y2.u, printed: 3.162}
          - {name: "r(y1, y2)", key: correlations.Y1.Y2, printed: 0.900}
          - {name: Monte Carlo y1, key: measurands.Y1.monte_carlo.mean, printed: 0.000, within: 0.018}
          - {name: Monte Carlo u(y1), key: measurands.Y1.monte_carlo.u, printed: 3.162, within: 0.0090}
          - {name: Monte Carlo u(y2), key: measurands.Y2.monte_carlo.u, printed: 3.161, within: 0.0090}
          - {name: "Monte Carlo r(y1, y2)", key: measurands.Y1.monte_carlo.correlations.Y2, printed: 0.900, within: 0.0014}
  - clause: "9.3"
    title: Cartesian to polar co-ordinates
    runs:
      - spec: polar.yaml
        case: x1 = 0.001, r = 0
        figures:
          - {name: u(R), key: measurands.R.u, printed: 0.010}
          - {name: u(Θ)/rad, key: measurands.Theta.u, printed: 10.000}
          - {name: "r(R, Θ)", key: correlations.R.Theta, printed: 0.000}
          - {name: Monte Carlo R, key: measurands.R.monte_carlo.mean, printed: 0.013, within: 0.00054}
          - {name: Monte Carlo Θ/rad, key: measurands.Theta.monte_carlo.mean, printed: -0.001, within: 0.0097}
          - {name: Monte Carlo u(R), key: measurands.R.monte_carlo.u, printed: 0.007, within: 0.00053}
          - {name: Monte Carlo u(Θ)/rad, key: measurands.Theta.monte_carlo.u, printed: 1.744, within: 0.0049}
          - {name: "Monte Carlo r(R, Θ)", key: measurands.R.monte_carlo.correlations.Theta, printed: 0.000, within: 0.0057}
      - spec: polar.yaml
        case: x1 = 0.010, r = 0
        set: {X1: 0.010}
        figures:
          - {name: u(R), key: measurands.R.u, printed: 0.010}
          - {name: u(Θ)/rad, key: measurands.Theta.u, printed: 1.000}
          - {name: "r(R, Θ)", key: correlations.R.Theta, printed: 0.000}
          - {name: Monte Carlo R, key: measurands.R.monte_carlo.mean, printed: 0.015, within: 0.00055}
          - {name: Monte Carlo Θ/rad, key: measurands.Theta.monte_carlo.mean, printed: 0.000, within: 0.0064}
          - {name: Monte Carlo u(R), key: measurands.R.monte_carlo.u, printed: 0.008, within: 0.00053}
          - {name: Monte Carlo u(Θ)/rad, key: measurands.Theta.monte_carlo.u, printed: 1.117, within: 0.0051}
          - {name: "Monte Carlo r(R, Θ)", key: measurands.R.monte_carlo.correlations.Theta, printed: 0.000, within: 0.0058}
      - spec: polar.yaml
        case: x1 = 0.100, r = 0
        set: {X1: 0.100}
        figures:
          - {name: u(R), key: measurands.R.u, printed: 0.010}
          - {name: u(Θ)/rad, key: measurands.Theta.u, printed: 0.100}
          - {name: "r(R, Θ)", key: correlations.R.Theta, printed: 0.000}
          - {name: Monte Carlo R, key: measurands.R.monte_carlo.mean, printed: 0.101, within: 0.00056}
          - {name: Monte Carlo Θ/rad, key: measurands.Theta.monte_carlo.mean, printed: 0.000, within: 0.0011}
          - {name: Monte Carlo u(R), key: measurands.R.monte_carlo.u, printed: 0.010, within: 0.00054}
          - {name: Monte Carlo u(Θ)/rad, key: measurands.Theta.monte_carlo.u, printed: 0.101, within: 0.00088}
          - {name: "Monte Carlo r(R, Θ)", key: measurands.R.monte_carlo.correlations.Theta, printed: 0.000, within: 0.0059}
      - spec: polar-correlated.yaml
        case: x1 = 0.001, r = 0.9
        figures:
          - {name: u(R), key: measurands.R.u, printed: 0.010}
          - {name: u(Θ)/rad, key: measurands.Theta.u, printed: 10.000}
          - {name: "r(R, Θ)", key: correlations.R.Theta, printed: 0.900}
          - {name: Monte Carlo R, key: measurands.R.monte_carlo.mean, printed: 0.012, within: 0.00055}
          - {name: Monte Carlo Θ/rad, key: measurands.Theta.monte_carlo.mean, printed: -0.556, within: 0.0089}
          - {name: Monte Carlo u(R), key: measurands.R.monte_carlo.u, printed: 0.008, within: 0.00054}
          - {name: Monte Carlo u(Θ)/rad, key: measurands.Theta.monte_carlo.u, printed: 1.599, within: 0.0039}
          - {name: "Monte Carlo r(R, Θ)", key: measurands.R.monte_carlo.correlations.Theta, printed: -0.070, within: 0.0058}
      - spec: polar-correlated.yaml
        case: x1 = 0.010, r = 0.9
        set: {X1: 0.010}
        figures:
          - {name: u(R), key: measurands.R.u, printed: 0.010}
          - {name: u(Θ)/rad, key: measurands.Theta.u, printed: 1.000}
          - {name: "r(R, Θ)", key: correlations.R.Theta, printed: 0.900}
          - {name: Monte Carlo R, key: measurands.R.monte_carlo.mean, printed: 0.015, within: 0.00055}
          - {name: Monte Carlo Θ/rad, key: measurands.Theta.monte_carlo.mean, printed: -0.343, within: 0.0053}
          - {name: Monte Carlo u(R), key: measurands.R.monte_carlo.u, printed: 0.008, within: 0.00054}
          - {name: Monte Carlo u(Θ)/rad, key: measurands.Theta.monte_carlo.u, printed: 0.903, within: 0.0031}
          - {name: "Monte Carlo r(R, Θ)", key: measurands.R.monte_carlo.correlations.Theta, printed: 0.352, within: 0.0053}
      - spec: polar-correlated.yaml
        case: x1 = 0.100, r = 0.9
        set: {X1: 0.100}
        figures:
          - {name: u(R), key: measurands.R.u, printed: 0.010}
          - {name: u(Θ)/rad, key: measurands.Theta.u, printed: 0.100}
          - {name: "r(R, Θ)", key: correlations.R.Theta, printed: 0.900}
          - {name: Monte Carlo R, key: measurands.R.monte_carlo.mean, printed: 0.101, within: 0.00056}
          - {name: Monte Carlo Θ/rad, key: measurands.Theta.monte_carlo.mean, printed: -0.009, within: 0.0011}
          - {name: Monte Carlo u(R), key: measurands.R.monte_carlo.u, printed: 0.010, within: 0.00054}
          - {name: Monte Carlo u(Θ)/rad, key: measurands.Theta.monte_carlo.u, printed: 0.102, within: 0.00093}
          - {name: "Monte Carlo r(R, Θ)", key: measurands.R.monte_carlo.correlations.Theta, printed: 0.882, within: 0.0016}
  - clause: "9.4"
    title: Resistance and reactance
    runs:
      - spec: impedance.yaml
        case: GUM framework
        figures:
          - {name: R/Ω, key: measurands.R.value, printed: 127.732, recomputed: 127.7307, why: "The guide computes with a sixth phase of 1.04446 rad, but lists 1.0445 rad."}
          - {name: X/Ω, key: measurands.X.value, printed: 219.847}
          - {name: Z/Ω, key: measurands.Z.value, printed: 254.260}
          - {name: u(R)/Ω, key: measurands.R.u, printed: 0.058}
          - {name: u(X)/Ω, key: measurands.X.u, printed: 0.241}
          - {name: u(Z)/Ω, key: measurands.Z.u, printed: 0.193}
          - {name: "r(R, X)", key: correlations.R.X, printed: -0.588}
          - {name: "r(R, Z)", key: correlations.R.Z, printed: -0.485}
          - {name: "r(X, Z)", key: correlations.X.Z, printed: 0.99251}
      - spec: impedance.yaml
        case: Monte Carlo
        figures:
          - {name: Monte Carlo u(R)/Ω, key: measurands.R.monte_carlo.u, printed: 0.130, recomputed: 0.0749, within: 0.00058, why: The guide's t has n − N = 3 degrees of freedom; the engine's has n − 1 = 5.}
          - {name: Monte Carlo u(X)/Ω, key: measurands.X.monte_carlo.u, printed: 0.536, recomputed: 0.3116, within: 0.0023, why: The guide's t has n − N = 3 degrees of freedom; the engine's has n − 1 = 5.}
          - {name: Monte Carlo u(Z)/Ω, key: measurands.Z.monte_carlo.u, printed: 0.429, recomputed: 0.2491, within: 0.0019, why: The guide's t has n − N = 3 degrees of freedom; the engine's has n − 1 = 5.}
      - spec: impedance.yaml
        case: alternative framework
        set: {u(V): 0.0058595, u(I): 0.017292, u(phi): 0.0013732}
        figures:
          - {name: u(R)/Ω, key: measurands.R.u, printed: 0.130}
          - {name: u(X)/Ω, key: measurands.X.u, printed: 0.540}
          - {name: u(Z)/Ω, key: measurands.Z.u, printed: 0.431}
  - clause: "9.5.2"
    title: One temperature from a resistance thermometer
    runs:
      - spec: thermometer.yaml
        figures:
          - {name: θ/°C, key: measurands.theta.value, printed: 20.0232}
          - {name: u/°C, key: measurands.theta.u, printed: 0.0045}
  - clause: "9.5.3"
    title: Ten temperatures from one thermometer
    runs:
      - spec: ten-temperatures.yaml
        case: estimates (table 15)
        figures:
          - {name: θ1/°C, key: measurands.theta1.value, printed: 0.0100}
          - {name: u(θ1)/°C, key: measurands.theta1.u, printed: 0.0018}
          - {name: θ3/°C, key: measurands.theta3.value, printed: 7.6928}
          - {name: u(θ3)/°C, key: measurands.theta3.u, printed: 0.0040}
          - {name: θ5/°C, key: measurands.theta5.value, printed: 15.3938}
          - {name: u(θ5)/°C, key: measurands.theta5.u, printed: 0.0047}
          - {name: θ9/°C, key: measurands.theta9.value, printed: 30.8509}
          - {name: u(θ9)/°C, key: measurands.theta9.u, printed: 0.0089}
      - spec: ten-temperatures.yaml
        case: correlations (table 16)
        figures:
          - {name: "r(θ1, θ2)", key: correlations.theta1.theta2, printed: 0.252}
          - {name: "r(θ2, θ9)", key: correlations.theta2.theta9, printed: -0.358}
          - {name: "r(θ4, θ5)", key: correlations.theta4.theta5, printed: 0.909}
          - {name: "r(θ6, θ10)", key: correlations.theta6.theta10, printed: 0.918}
          - {name: "r(θ9, θ10)", key: correlations.theta9.theta10, printed: 0.264}
left_out:
  - clause: "9.2"
    title: The coverage factors kp and kq, and the adaptive runs that stabilise them
    why: The engine gives an interval for each measurand, and no joint region.
  - clause: "9.2, 9.3"
    title: Contours of the joint densities
    why: The engine reports no joint density.
  - clause: "9.4.2.4"
    title: Monte Carlo with a multivariate t of n − N degrees of freedom
    why: The engine draws simultaneous readings with n − 1, so only its own u is checked.
