title: Sulfur in diesel
source: >-
  Farias, Costa, Calili, Rios and Oliveira (2015), "Metrological evaluation of the analytical curve
  for determination of very low concentrations of sulphur content in diesel oil S-10" (in
  Portuguese). The original was not opened: data and figures are from a transcription.
notes:
  - >-
    x(10.29) is the material of 10.29 mg/kg, read back from the curve.
examples:
  - clause: Full range
    title: Curve to 495.9 mg/kg
    runs:
      - spec: sulfur-four-fits
        case: unweighted
        figures:
          - {name: intercept/counts, key: calibrations.full_unweighted.coefficients.0, printed: 96.34}
          - {name: slope/(counts kg/mg), key: calibrations.full_unweighted.coefficients.1, printed: 163.48}
          - {name: x(10.29)/(mg/kg), key: measurands.full_unweighted_10.value, printed: 10.81, recomputed: 10.8048, why: A slip in rounding.}
          - {name: U(10.29)/(mg/kg), key: measurands.full_unweighted_10.U, printed: 3.58}
          - {name: x(250)/(mg/kg), key: measurands.full_unweighted_250.value, printed: 247.2}
          - {name: U(250)/(mg/kg), key: measurands.full_unweighted_250.U, printed: 3.5}
      - spec: sulfur-four-fits
        case: weighted
        figures:
          - {name: intercept/counts, key: calibrations.full_weighted.coefficients.0, printed: 176.23, recomputed: 177.23, why: A misprint.}
          - {name: slope/(counts kg/mg), key: calibrations.full_weighted.coefficients.1, printed: 162.53}
          - {name: u(slope)/(counts kg/mg), key: calibrations.full_weighted.u.1, printed: 0.026, recomputed: 0.693, why: The paper uses unweighted sums.}
          - {name: x(10.29)/(mg/kg), key: measurands.full_weighted_10.value, printed: 10.37}
          - {name: U(10.29)/(mg/kg), key: measurands.full_weighted_10.U, printed: 0.39}
          - {name: x(250)/(mg/kg), key: measurands.full_weighted_250.value, printed: 248.2}
          - {name: U(250)/(mg/kg), key: measurands.full_weighted_250.U, printed: 4.3}
  - clause: Short range
    title: Curve to 50.48 mg/kg
    runs:
      - spec: sulfur-four-fits
        case: unweighted
        figures:
          - {name: intercept/counts, key: calibrations.short_unweighted.coefficients.0, printed: 161.76}
          - {name: slope/(counts kg/mg), key: calibrations.short_unweighted.coefficients.1, printed: 162.43}
          - {name: Goldfeld–Quandt F, key: calibrations.short_unweighted.tests.goldfeld_quandt.statistic, printed: 6.53, recomputed: 6.27, why: The cause was not found; the verdict is the same.}
          - {name: x(10.29)/(mg/kg), key: measurands.short_unweighted_10.value, printed: 10.47}
          - {name: U(10.29)/(mg/kg), key: measurands.short_unweighted_10.U, printed: 0.46}
          - {name: x(25.18)/(mg/kg), key: measurands.short_unweighted_25.value, printed: 24.70}
          - {name: U(25.18)/(mg/kg), key: measurands.short_unweighted_25.U, printed: 0.46}
      - spec: sulfur-four-fits
        case: weighted
        figures:
          - {name: intercept/counts, key: calibrations.short_weighted.coefficients.0, printed: 178.34}
          - {name: slope/(counts kg/mg), key: calibrations.short_weighted.coefficients.1, printed: 161.16}
          - {name: u(slope)/(counts kg/mg), key: calibrations.short_weighted.u.1, printed: 0.333, recomputed: 1.111, why: The paper uses unweighted sums.}
          - {name: x(10.29)/(mg/kg), key: measurands.short_weighted_10.value, printed: 10.45}
          - {name: U(10.29)/(mg/kg), key: measurands.short_weighted_10.U, printed: 0.39}
          - {name: x(25.18)/(mg/kg), key: measurands.short_weighted_25.value, printed: 24.79}
          - {name: U(25.18)/(mg/kg), key: measurands.short_weighted_25.U, printed: 0.72}
