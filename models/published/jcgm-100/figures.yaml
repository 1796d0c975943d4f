title: JCGM 100:2008
source: >-
  Evaluation of measurement data: Guide to the expression of uncertainty in measurement (the GUM).
  Inputs and figures were read in the original.
notes:
  - Approach 2 of H.2, and H.4, start from the GUM's tables of results for each set.
  - In H.5 without an effect of the day, the spec itself pools the two printed variances.
  - The tolerance in G.2.2 is half a printed digit plus four standard errors, found as for JCGM 101.
examples:
  - clause: "4.3.3"
    title: Mass standard
    runs:
      - spec: mass-standard.yaml
        figures:
          - {name: u/µg, key: measurands.m.u, printed: 80, times: 1e6}
  - clause: "4.3.4"
    title: Standard resistor
    runs:
      - spec: standard-resistor.yaml
        figures:
          - {name: u/µΩ, key: measurands.R.u, printed: 50, times: 1e6}
  - clause: "4.3.5"
    title: A length with even odds
    runs:
      - spec: machined-part.yaml
        figures:
          - {name: u/mm, key: measurands.length.u, printed: 0.06}
  - clause: "4.3.7"
    title: Expansion of copper
    runs:
      - spec: copper.yaml
        figures:
          - {name: u/(1/°C), key: measurands.alpha.u, printed: 0.23e-6}
  - clause: "4.3.7, 5.1.5"
    title: Digital voltmeter
    runs:
      - spec: voltmeter.yaml
        figures:
          - {name: V/V, key: measurands.V.value, printed: 0.928571}
          - {name: u(ΔV)/µV, key: measurands.V.budget.dV.u, printed: 8.7, times: 1e6}
          - {name: u/µV, key: measurands.V.u, printed: 15, times: 1e6}
  - clause: "4.3.8"
    title: Asymmetric bounds
    runs:
      - spec: copper-asymmetric.yaml
        figures:
          - {name: α/(1/°C), key: measurands.alpha.value, printed: 16.52e-6}
          - {name: u/(1/°C), key: measurands.alpha.u, printed: 0.15e-6}
  - clause: "4.4.3"
    title: Twenty temperatures
    runs:
      - spec: temperature-readings.yaml
        figures:
          - {name: t/°C, key: measurands.temperature.value, printed: 100.145}
          - {name: u/°C, key: measurands.temperature.u, printed: 0.333}
  - clause: "4.4.5, 4.4.6"
    title: A temperature between bounds
    runs:
      - spec: temperature-bounds.yaml
        figures:
          - {name: t/°C, key: measurands.rectangular.value, printed: 100}
          - {name: rectangular u/°C, key: measurands.rectangular.u, printed: 2.3}
          - {name: triangular u/°C, key: measurands.triangular.u, printed: 1.6}
  - clause: "5.2.2"
    title: Ten resistors in series
    runs:
      - spec: resistors.yaml
        case: r = 1
        figures:
          - {name: R/kΩ, key: measurands.R_ref.value, printed: 10, times: 1e-3}
          - {name: u/Ω, key: measurands.R_ref.u, printed: 1}
      - spec: resistors-independent.yaml
        case: correlation ignored
        figures:
          - {name: u/Ω, key: measurands.R_ref.u, printed: 0.32}
  - clause: "7.2.4"
    title: Stating U
    runs:
      - spec: mass-statement.yaml
        figures:
          - {name: k, key: measurands.m.k, printed: 2.26}
          - {name: U/g, key: measurands.m.U, printed: 0.00079}
  - clause: "F.1.2.3"
    title: Resistors that share a standard
    runs:
      - spec: resistor-pair.yaml
        case: u(α) = 100e-6
        figures:
          - {name: r, key: correlations.R_i.R_j, printed: 0.5}
      - spec: resistor-pair.yaml
        case: u(α) = 10e-6
        set: {u(alpha_i): 10e-6, u(alpha_j): 10e-6}
        figures:
          - {name: r, key: correlations.R_i.R_j, printed: 0.990}
      - spec: resistor-pair.yaml
        case: u(α) = 1e-6
        set: {u(alpha_i): 1e-6, u(alpha_j): 1e-6}
        figures:
          - {name: r, key: correlations.R_i.R_j, printed: 1.000}
  - clause: "F.2.2.1"
    title: Resolution
    runs:
      - spec: resolution.yaml
        figures:
          - {name: u/g, key: measurands.error.u, printed: 0.29}
  - clause: "G.2.2"
    title: Three rectangular quantities
    runs:
      - spec: three-rectangles.yaml
        case: 95 %
        figures:
          - {name: normal k, key: measurands.Y.k, printed: 1.960}
          - {name: upper end/σ, key: measurands.Y.monte_carlo.symmetric.1, printed: 1.937, within: 0.0083}
      - spec: three-rectangles-99.yaml
        case: 99 %
        figures:
          - {name: normal k, key: measurands.Y.k, printed: 2.576}
          - {name: upper end/σ, key: measurands.Y.monte_carlo.symmetric.1, printed: 2.379, within: 0.012}
  - clause: "G.4.1"
    title: Effective degrees of freedom
    runs:
      - spec: product.yaml
        figures:
          - {name: u/%, key: measurands.Y.u, printed: 1.03, times: 100}
          - {name: dof, key: measurands.Y.dof, printed: 19.0}
          - name: k
            key: measurands.Y.k
            printed: 2.09
            recomputed: 2.101
            why: The dof are 18.999, which round down to 18; the GUM first rounds them to 19.0.
          - {name: U/%, key: measurands.Y.U, printed: 2.2, times: 100}
  - clause: "H.1"
    title: End gauge
    runs:
      - spec: gum-h1-end-gauge
        case: first order
        figures:
          - {name: l/mm, key: measurands.l.value, printed: 50.000838, times: 1e-6}
          - {name: u(d)/nm, key: measurands.l.budget.d.u, printed: 9.7}
          - {name: dof(d), key: measurands.l.budget.d.dof, printed: 25.6}
          - {name: u from δθ/nm, key: measurands.l.budget.d_theta.contribution, printed: 16.6, times: -1}
          - {name: u/nm, key: measurands.l.u, printed: 32}
          - {name: dof, key: measurands.l.dof, printed: 16.7}
          - {name: k, key: measurands.l.k, printed: 2.92}
          - name: U/nm
            key: measurands.l.U
            printed: 93
            recomputed: 92.47
            why: The GUM multiplies the rounded u.
      - spec: end-gauge-second-order.yaml
        case: second order (H.1.7)
        figures:
          - {name: u/nm, key: measurands.l.u, printed: 34}
  - clause: "H.2"
    title: Resistance and reactance
    runs:
      - spec: gum-h2-impedance
        case: approach 1
        figures:
          - {name: R/Ω, key: measurands.R.value, printed: 127.732}
          - {name: X/Ω, key: measurands.X.value, printed: 219.847}
          - {name: Z/Ω, key: measurands.Z.value, printed: 254.260}
          - {name: u(R)/Ω, key: measurands.R.u, printed: 0.071}
          - name: u(X)/Ω
            key: measurands.X.u
            printed: 0.295
            recomputed: 0.29558
            why: The print is what approach 2 gives, 0.29549.
          - {name: u(Z)/Ω, key: measurands.Z.u, printed: 0.236}
          - {name: "r(R, X)", key: correlations.R.X, printed: -0.588}
          - {name: "r(R, Z)", key: correlations.R.Z, printed: -0.485}
          - {name: "r(X, Z)", key: correlations.X.Z, printed: 0.993}
      - spec: impedance-by-set.yaml
        case: approach 2
        figures:
          - {name: R/Ω, key: measurands.R.value, printed: 127.732}
          - name: X/Ω
            key: measurands.X.value
            printed: 219.847
            recomputed: 219.8460
            why: Table H.4's entries are rounded; the GUM kept more digits.
          - {name: Z/Ω, key: measurands.Z.value, printed: 254.260}
          - {name: u(R)/Ω, key: measurands.R.u, printed: 0.071}
          - {name: u(X)/Ω, key: measurands.X.u, printed: 0.295}
          - name: u(Z)/Ω
            key: measurands.Z.u
            printed: 0.236
            recomputed: 0.2370
            why: Table H.4's entries are rounded; the GUM kept more digits.
          - name: "r(R, X)"
            key: correlations.R.X
            printed: -0.588
            recomputed: -0.5861
            why: Table H.4's entries are rounded; the GUM kept more digits.
          - name: "r(R, Z)"
            key: correlations.R.Z
            printed: -0.485
            recomputed: -0.4858
            why: Table H.4's entries are rounded; the GUM kept more digits.
          - {name: "r(X, Z)", key: correlations.X.Z, printed: 0.993}
      - spec: impedance-independent.yaml
        case: correlation ignored
        figures:
          - {name: u(R)/Ω, key: measurands.R.u, printed: 0.195}
          - {name: u(X)/Ω, key: measurands.X.u, printed: 0.201}
          - {name: u(Z)/Ω, key: measurands.Z.u, printed: 0.204}
          - {name: "r(R, X)", key: correlations.R.X, printed: 0.056}
          - {name: "r(R, Z)", key: correlations.R.Z, printed: 0.527}
          - {name: "r(X, Z)", key: correlations.X.Z, printed: 0.878}
  - clause: "H.3"
    title: Thermometer
    runs:
      - spec: gum-h3-thermometer
        case: at 30 °C
        figures:
          - {name: s/°C, key: calibrations.correction.residual_sd, printed: 0.0035}
          - {name: b/°C, key: measurands.b.value, printed: -0.1494}
          - {name: u/°C, key: measurands.b.u, printed: 0.0041}
          - {name: dof, key: measurands.b.dof, printed: 9}
      - spec: thermometer-coefficients.yaml
        case: coefficients
        figures:
          - {name: y1/°C, key: measurands.y1.value, printed: -0.1712}
          - {name: u(y1)/°C, key: measurands.y1.u, printed: 0.0029}
          - {name: y2, key: measurands.y2.value, printed: 0.00218}
          - {name: u(y2), key: measurands.y2.u, printed: 0.00067}
          - {name: r, key: correlations.y1.y2, printed: -0.930}
          - {name: centred y1/°C, key: measurands.y1_centred.value, printed: -0.1625}
          - {name: u(centred y1)/°C, key: measurands.y1_centred.u, printed: 0.0011}
  - clause: "H.4"
    title: Radon activity
    runs:
      - spec: radon.yaml
        case: approach 1
        figures:
          - {name: u(Rx)/(1/min), key: measurands.ratio.budget.R_x.u, printed: 6.42}
          - {name: u(RS)/(1/min), key: measurands.ratio.budget.R_S.u, printed: 3.79}
          - {name: Rx/RS, key: measurands.ratio.value, printed: 3.167}
          - {name: u(Rx/RS), key: measurands.ratio.u, printed: 0.045}
          - name: A/(Bq/g)
            key: measurands.A_x.value
            printed: 0.4300
            recomputed: 0.42994
            why: The print follows from the ratio rounded to 3.167.
          - {name: u/(Bq/g), key: measurands.A_x.u, printed: 0.0083}
      - spec: radon-by-cycle.yaml
        case: approach 2
        figures:
          - {name: R, key: measurands.A_x.budget.R.value, printed: 3.170}
          - {name: u(R), key: measurands.A_x.budget.R.u, printed: 0.046}
          - {name: A/(Bq/g), key: measurands.A_x.value, printed: 0.4304}
          - {name: u/(Bq/g), key: measurands.A_x.u, printed: 0.0084}
  - clause: "H.5"
    title: Voltage standard
    runs:
      - spec: gum-h5-zener
        case: with an effect of the day
        figures:
          - {name: V/V, key: measurands.V_S.value, printed: 10.000097}
          - name: F
            key: measurands.V_S.budget.V.components.0.analysis.f
            printed: 2.25
            recomputed: 2.262
            why: The GUM divides the rounded variances.
          - {name: s within/µV, key: measurands.V_S.budget.V.components.0.analysis.s_within, printed: 85, times: 1e6}
          - {name: s between/µV, key: measurands.V_S.budget.V.components.0.analysis.s_between, printed: 43, times: 1e6}
          - {name: u/µV, key: measurands.V_S.u, printed: 18, times: 1e6}
          - {name: dof, key: measurands.V_S.dof, printed: 9}
      - spec: zener-pooled.yaml
        case: without it
        figures:
          - {name: u/µV, key: measurands.V_S.u, printed: 13, times: 1e6}
          - {name: dof, key: measurands.V_S.dof, printed: 49}
  - clause: "H.6"
    title: Rockwell hardness
    runs:
      - spec: hardness.yaml
        figures:
          - {name: H/HRC, key: measurands.H.value, printed: 64.0}
          - {name: u(Δb)/HRC, key: measurands.H.budget.Delta_b.u, printed: 0.11}
          - {name: u(H)/HRC, key: measurands.H.u, printed: 0.55}
          - {name: h/mm, key: measurands.h.value, printed: 0.1280}
          - {name: u(h)/mm, key: measurands.h.u, printed: 0.0011}
left_out:
  - clause: 4.3.6, 4.3.9
    title: Two-to-one odds, and the trapezoid
    why: They give rules, with no measurement to evaluate.
  - clause: 5.1.3, F.1.2.3 example 1, F.1.2.4, F.2.4.4, H.3.6
    title: Power in a resistor, a shared standard, one-sided effects, and other fits
    why: They are worked in symbols only.
