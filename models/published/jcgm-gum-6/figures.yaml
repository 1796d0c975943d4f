title: JCGM GUM-6:2020
source: >-
  Guide to the expression of uncertainty in measurement, Part 6: Developing and using measurement
  models. Inputs and figures were read in the original.
notes:
  - >-
    A Monte Carlo figure has 1e6 trials, and may differ by half a unit in its last printed digit
    plus 0.5 % of the printed u, which is five standard errors of the mean.
  - >-
    For the thermal bath the guide fits an autoregression, and the engine uses the sample
    autocorrelations. They give u = 0.0007 °C, which agrees only to the one printed digit.
  - >-
    For tin and copper the guide names its estimators without their formulas, which the specs write
    out.
examples:
  - clause: 8.1.6
    title: Standard addition
    runs:
      - spec: gum-6-standard-addition
        figures:
          - {name: a, key: calibrations.spikes.coefficients.0, printed: 1.786}
          - {name: b/(g/mg), key: calibrations.spikes.coefficients.1, printed: 0.01852}
          - {name: u(a), key: calibrations.spikes.u.0, printed: 0.0124}
          - {name: u(b)/(g/mg), key: calibrations.spikes.u.1, printed: 0.000106}
          - {name: covariance/(g/mg), key: calibrations.spikes.covariance.0.1, printed: -1.08e-6}
          - {name: w/(mg/g), key: measurands.bromide.value, printed: 96.4}
          - {name: u/(mg/g), key: measurands.bromide.u, printed: 1.2}
      - spec: addition-coefficients.yaml
        case: by the coefficients
        figures:
          - {name: r, key: correlations.a.b, printed: -0.817}
          - {name: u without r/(mg/g), key: measurands.w_independent.u, printed: 0.9}
  - clause: 8.3.4
    title: Return loss
    runs:
      - spec: return-loss.yaml
        case: u = 0.01
        figures:
          - {name: S, key: measurands.S.value, printed: 0.0100}
          - {name: u(S), key: measurands.S.u, printed: 0.0100}
          - {name: α/dB, key: measurands.alpha.value, printed: 40.0}
          - {name: u(α)/dB, key: measurands.alpha.u, printed: 8.7}
          - {name: Monte Carlo S, key: measurands.S.monte_carlo.mean, printed: 0.0155, within: 0.000089}
          - {name: Monte Carlo u(S), key: measurands.S.monte_carlo.u, printed: 0.0078, within: 0.000089}
          - {name: Monte Carlo α/dB, key: measurands.alpha.monte_carlo.mean, printed: 37.6, within: 0.077}
          - {name: Monte Carlo u(α)/dB, key: measurands.alpha.monte_carlo.u, printed: 5.4, within: 0.077}
      - spec: return-loss.yaml
        case: u = 0.005
        set: {u(x): 0.005, u(y): 0.005}
        figures:
          - {name: S, key: measurands.S.value, printed: 0.0100}
          - {name: u(S), key: measurands.S.u, printed: 0.0050}
          - {name: α/dB, key: measurands.alpha.value, printed: 40.0}
          - {name: u(α)/dB, key: measurands.alpha.u, printed: 4.3}
          - {name: Monte Carlo S, key: measurands.S.monte_carlo.mean, printed: 0.0114, within: 0.000073}
          - {name: Monte Carlo u(S), key: measurands.S.monte_carlo.u, printed: 0.0046, within: 0.000073}
          - {name: Monte Carlo α/dB, key: measurands.alpha.monte_carlo.mean, printed: 39.8, within: 0.072}
          - {name: Monte Carlo u(α)/dB, key: measurands.alpha.monte_carlo.u, printed: 4.4, within: 0.072}
  - clause: 8.3.6
    title: Langmuir adsorption
    runs:
      - spec: langmuir.yaml
        case: nonlinear fit
        figures:
          - {name: Γmax/(mmol/g), key: measurands.G_direct.value, printed: 46.4}
          - {name: u/(mmol/g), key: measurands.G_direct.u, printed: 0.3}
      - spec: langmuir.yaml
        case: line through the reciprocals
        figures:
          - {name: intercept/(g/mmol), key: calibrations.reciprocal.coefficients.0, printed: 0.0214}
          - {name: u(intercept)/(g/mmol), key: calibrations.reciprocal.u.0, printed: 0.0006}
          - {name: Γmax/(mmol/g), key: measurands.G_reciprocal.value, printed: 46.7}
          - {name: u/(mmol/g), key: measurands.G_reciprocal.u, printed: 1.4}
  - clause: 8.6.5 example 1
    title: Readings that share nine digits
    runs:
      - spec: mass-readings.yaml
        figures:
          - {name: s/µg, key: measurands.mass.u, printed: 0.27, times: 1e6}
  - clause: 10.4.3 example 2 and annex F
    title: Cadmium from ceramic ware
    runs:
      - spec: cadmium-release.yaml
        figures:
          - {name: relative u, key: measurands.r.U_relative, printed: 0.097}
          - {name: c(aV)/(mg/dm⁴), key: measurands.r.budget.a_V.sensitivity, printed: -0.002629}
  - clause: 10.5.3
    title: Resistors in series
    runs:
      - spec: resistors.yaml
        figures:
          - {name: R/kΩ, key: measurands.R_ref.value, printed: 10, times: 1e-3}
          - {name: u/Ω, key: measurands.R_ref.u, printed: 1}
          - {name: u without r/Ω, key: measurands.R_independent.u, printed: 0.32}
  - clause: 10.6.4
    title: Drift of a resistance standard
    runs:
      - spec: drift.yaml
        figures:
          - {name: s/ppm, key: calibrations.unweighted.residual_sd, printed: 0.023}
          - {name: y/ppm, key: measurands.y_C.value, printed: 18.6917}
          - {name: u/ppm, key: measurands.y_C.u, printed: 0.0123}
          - {name: U/ppm, key: measurands.y_C.U, printed: 0.0258, recomputed: 0.0241, why: "The printed U has k = 2.10, for 18 dof; with a known u of each point, k is 1.96."}
  - clause: 11.9.8 example 1
    title: Electric current
    runs:
      - spec: current.yaml
        figures:
          - {name: I/mA, key: measurands.I_0.value, printed: 19.661}
          - {name: u/mA, key: measurands.I_0.u, printed: 0.009}
  - clause: 11.9.8 example 3
    title: Tin by two methods
    runs:
      - spec: tin.yaml
        figures:
          - {name: ω/(mg/g), key: measurands.omega.value, printed: 10.01}
          - {name: u/(mg/g), key: measurands.omega.u, printed: 0.011}
  - clause: 11.5.4 and 11.9.8 example 5
    title: Barium in clay soil
    runs:
      - spec: barium.yaml
        figures:
          - {name: p of the F test, key: measurands.omega.budget.w.components.0.analysis.p, printed: 0.09}
          - {name: s between/(mg/kg), key: measurands.omega.budget.w.components.0.analysis.s_between, printed: 5.3}
          - {name: s within/(mg/kg), key: measurands.omega.budget.w.components.0.analysis.s_within, printed: 11}
          - {name: ω/(mg/kg), key: measurands.omega.value, printed: 318}
          - {name: u/(mg/kg), key: measurands.omega.u, printed: 2}
  - clause: 11.9.8 example 6
    title: Geodetic base line
    runs:
      - spec: base-line.yaml
        figures:
          - {name: AB/m, key: calibrations.survey.parameters.AB.value, printed: 27.22}
          - {name: BC/m, key: calibrations.survey.parameters.BC.value, printed: 33.08}
          - {name: CD/m, key: calibrations.survey.parameters.CD.value, printed: 25.30}
          - {name: AC/m, key: measurands.AC.value, printed: 60.30}
          - {name: BD/m, key: measurands.BD.value, printed: 58.38}
          - {name: AD/m, key: measurands.AD.value, printed: 85.59, recomputed: 85.595, why: "An exact tie, which the guide rounds down."}
          - {name: u(AD)/m, key: measurands.AD.u, printed: 0.025}
          - {name: dof, key: measurands.AD.dof, printed: 3}
  - clause: 11.9.8 example 7
    title: Pitot tube, by the GUM
    runs:
      - spec: pitot.yaml
        figures:
          - {name: v/(m/s), key: measurands.v.value, printed: 57.48}
          - {name: u/(m/s), key: measurands.v.u, printed: 0.35}
  - clause: 11.9.8 example 9
    title: Thermal bath
    runs:
      - spec: thermal-bath.yaml
        figures:
          - {name: τ/°C, key: measurands.tau.value, printed: 50.105}
          - {name: u/°C, key: measurands.tau.u, printed: 0.001}
          - {name: u without autocorrelation/°C, key: measurands.tau_naive.u, printed: 0.0003}
  - clause: 11.10.4
    title: Copper in flour, averaged over models
    runs:
      - spec: copper.yaml
        figures:
          - {name: ω/(µg/g), key: measurands.omega.value, printed: 3.25}
          - {name: u/(µg/g), key: measurands.omega.u, printed: 0.17}
  - clause: 13.1.4
    title: Bromine isotopes
    runs:
      - spec: bromine.yaml
        figures:
          - {name: first-order u/ppm, key: measurands.x_160.u, printed: 0, times: 1e6}
          - {name: Monte Carlo x, key: measurands.x_160.monte_carlo.mean, printed: 0.49995, within: 0.00000535}
          - {name: Monte Carlo u(x), key: measurands.x_160.monte_carlo.u, printed: 0.00007, within: 0.00000535}
left_out:
  - clause: 6.7 and 13.2
    title: Mass comparison; isotope dilution
    why: The inputs are not printed.
  - clause: 7.3.2
    title: Influenza epidemic
    why: It fits differential equations by maximum likelihood.
  - clause: 8.3.3
    title: Rescaled resistances; thermocouple polynomial
    why: They rewrite data and coefficients, and evaluate no uncertainty.
  - clause: 8.6.5 examples 1 to 3
    title: Unstable arithmetic
    why: >-
      They show the rounding errors of poor formulas. For the second series of masses only a
      variance is printed, which the engine does not report.
  - clause: 11.5.4 and 11.9.8 examples 1, 3, 5 and 9
    title: Further estimators for data used above
    why: >-
      The engine has no rank or permutation tests, likelihood estimates, consensus intervals or
      autoregressions.
  - clause: 11.9.4 example 1 and 11.9.8 example 2
    title: Lifetime of ball bearings
    why: They need the gamma function and a Weibull fit, the second to censored data.
  - clause: 11.9.8 example 4
    title: Nitrous oxide in air
    why: >-
      The fit gives x errors from Student's t, where the engine's are normal. The printed
      coefficients are not those of the printed cubic: they give 354 nmol/mol at r = 1, where the
      data have 324.
  - clause: 11.9.8 examples 3, 7 and 8
    title: Bayesian and robust estimates for tin, airspeed and copper
    why: They need Markov chain sampling or Huber's estimator.
  - clause: 11.10.3
    title: Model selection for the thermal bath
    why: It compares ARIMA models.
  - clause: B.3.4
    title: Hydrophone
    why: It is a deconvolution, whose data are only plotted.
  - clause: F
    title: Sensitivity by a finite difference
    why: The engine differentiates exactly; that figure is checked above.
  - clause: >-
      5.2, 5.5, 5.9, 6.1 to 6.6, 7.1, 7.2, 7.3.1, 8.1.4, 8.3.1, 8.3.2, 8.3.7, 8.4.2, 8.6.5 example
      4, 9.1, 10.2, 10.3, 10.4.1, 10.4.3 example 1, 10.5.1, 11.1, 11.2, 11.6.2 example 2, 11.9.4
      example 2, 12.2, 13.3 to 13.7, B.3.3, C.2, C.3, E.1 and E.2
    title: The other examples
    why: They print no numerical result.
