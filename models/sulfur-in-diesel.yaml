# From raw X-ray counts to a decision: the paper's weighted curve over the full range, read for
# its 10.29 mg/kg material, against the limit for S-10 diesel.
#
# The counts, the screening and the weighting are the paper's. The decision rule is our choice.
# The paper prints the intercept as 176.23, a misprint of 177.23. As in the paper, the budget
# holds only the curve and the sample's scatter: add inputs for the standards' own uncertainty
# and for sample preparation where they matter.
#
# For your own sample, replace 'responses', and then update or delete 'expect'.
version: 1
title: Sulfur in S-10 diesel, from counts to a decision
reference: >
  Farias, Costa, Calili, Rios and Oliveira (2015), "Metrological evaluation of the analytical
  curve for determination of very low concentrations of sulphur content in diesel oil S-10"
  (in Portuguese).

calibrations:
  curve:
    x: {file: data/sulfur-full-range.csv, column: concentration}
    y:
      file: data/sulfur-full-range.csv
      columns: [count_1, count_2, count_3, count_4, count_5, count_6]
    x_unit: mg/kg
    y_unit: counts
    outliers: grubbs
    weights: power-law    # the scatter grows with the counts

measurands:
  sulfur:
    description: Mass fraction of sulfur.
    equation: c0
    unit: mg/kg
    conformity: {upper: 10 mg/kg, rule: guarded-acceptance, risk: 0.05}

inputs:
  c0:
    description: read from the curve
    calibration: curve
    responses: [1842, 1841, 1791, 1962, 1843, 1897]

expect:    # as printed, but for the misprint
  curve: {slope: 162.53, intercept: 177.23}
  sulfur: {value: 10.37, U: 0.39, decision: fail}
