title: Custody transfer
source: >-
  Orsay (2024), "Conformity assessment applied to custody transfer in the oil and gas industry",
  master's dissertation, PUC-Rio (in Portuguese). The original was not opened: data and figures are
  from a transcription.
notes:
  - >-
    From its printed means and percentiles, the engine's formula gives all eight printed limits to
    within 0.0001. From its data it cannot: the dissertation used 70 % of them and did not say
    which, and the model uses all.
  - >-
    The share outside the limits is that of the screened data.
  - >-
    Its Table 5 swaps two Kolmogorov–Smirnov constants: 1.63 is for 1 %, and 1.22 for 10 %.
examples:
  - clause: Appendices A to D
    title: Acceptance limits for four products
    runs:
      - spec: custody-transfer
        case: crude oil
        figures:
          - {name: lower limit/%, key: comparisons.crude_oil.limits.0, printed: -1.0824, recomputed: -1.0380, why: The dissertation used an unstated 70 % of the data.}
          - {name: upper limit/%, key: comparisons.crude_oil.limits.1, printed: 0.6879, recomputed: 0.6652, why: The dissertation used an unstated 70 % of the data.}
          - {name: share outside, key: comparisons.crude_oil.outside.kept, printed: ≤ 0.05, recomputed: 0.094, why: The method does not hold its coverage.}
      - spec: custody-transfer
        case: diesel S-500
        figures:
          - {name: lower limit/%, key: comparisons.diesel.limits.0, printed: -0.6423, recomputed: -0.6447, why: The dissertation used an unstated 70 % of the data.}
          - {name: upper limit/%, key: comparisons.diesel.limits.1, printed: 0.5632, recomputed: 0.4679, why: The dissertation used an unstated 70 % of the data.}
          - {name: share outside, key: comparisons.diesel.outside.kept, printed: ≤ 0.05, recomputed: 0.148, why: The method does not hold its coverage.}
          - {name: Kolmogorov–Smirnov D, key: comparisons.diesel.screening.0.statistic, printed: 0.1167}
      - spec: custody-transfer
        case: anhydrous ethanol
        figures:
          - {name: lower limit/%, key: comparisons.ethanol.limits.0, printed: -0.6286, recomputed: -0.4886, why: The dissertation used an unstated 70 % of the data.}
          - {name: upper limit/%, key: comparisons.ethanol.limits.1, printed: 0.3324, recomputed: 0.0557, why: The dissertation used an unstated 70 % of the data.}
          - {name: share outside, key: comparisons.ethanol.outside.kept, printed: ≤ 0.05, recomputed: 0.217, why: The method does not hold its coverage.}
      - spec: custody-transfer
        case: liquefied petroleum gas
        figures:
          - {name: lower limit/%, key: comparisons.lpg.limits.0, printed: -0.4355, recomputed: -0.4259, why: The dissertation used an unstated 70 % of the data.}
          - {name: upper limit/%, key: comparisons.lpg.limits.1, printed: 0.0893, recomputed: 0.0670, why: The dissertation used an unstated 70 % of the data.}
          - {name: share outside, key: comparisons.lpg.outside.kept, printed: ≤ 0.05, recomputed: 0.136, why: The method does not hold its coverage.}
