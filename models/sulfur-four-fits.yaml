# The paper's four fits side by side: the full and the short range, unweighted and weighted.
# Each reads back two materials. All counts are the paper's.
#
# The unweighted fits draw the warning 'heteroscedastic', which is the paper's point: over the
# full range, ignoring it makes U at 10 mg/kg nine times too large.
version: 1
title: Sulfur in S-10 diesel, four fits side by side
reference: >
  Farias, Costa, Calili, Rios and Oliveira (2015), "Metrological evaluation of the analytical
  curve for determination of very low concentrations of sulphur content in diesel oil S-10"
  (in Portuguese).

calibrations:
  full_unweighted: &full
    x: {file: data/sulfur-full-range.csv, column: concentration}
    y:
      file: data/sulfur-full-range.csv
      columns: &counts [count_1, count_2, count_3, count_4, count_5, count_6]
    x_unit: mg/kg
    y_unit: counts
    outliers: grubbs
  full_weighted: {<<: *full, weights: power-law}    # << copies the keys marked &full
  short_unweighted: &short
    <<: *full
    x: {file: data/sulfur-short-range.csv, column: concentration}
    y: {file: data/sulfur-short-range.csv, columns: *counts}
  short_weighted: {<<: *short, weights: power-law}

measurands:
  full_unweighted_10: a10
  full_weighted_10: b10
  short_unweighted_10: c10
  short_weighted_10: d10
  full_unweighted_250: a250
  full_weighted_250: b250
  short_unweighted_25: c25
  short_weighted_25: d25

inputs:
  # The 10.29 mg/kg material
  a10: {calibration: full_unweighted, responses: &at10 [1842, 1841, 1791, 1962, 1843, 1897]}
  b10: {calibration: full_weighted, responses: *at10}
  c10: {calibration: short_unweighted, responses: *at10}
  d10: {calibration: short_weighted, responses: *at10}
  # The 250 mg/kg standard
  a250: {calibration: full_unweighted, responses: &at250 [40056, 39499, 40523, 41364, 41326, 40303]}
  b250: {calibration: full_weighted, responses: *at250}
  # The 25.18 mg/kg material
  c25: {calibration: short_unweighted, responses: &at25 [4023, 4246, 4387, 4168, 4016, 4206]}
  d25: {calibration: short_weighted, responses: *at25}

expect:    # as printed, but for two slips: 176.23 is 177.23, and 10.81 is 10.805
  full_unweighted: {slope: 163.48, intercept: 96.34}
  full_weighted: {slope: 162.53, intercept: 177.23}
  short_unweighted: {slope: 162.43, intercept: 161.76}
  short_weighted: {slope: 161.16, intercept: 178.34}
  full_unweighted_10: {value: 10.805, U: 3.58}
  full_weighted_10: {value: 10.37, U: 0.39}
  short_unweighted_10: {value: 10.47, U: 0.46}
  short_weighted_10: {value: 10.45, U: 0.39}
  full_unweighted_250: {value: 247.2, U: 3.5}
  full_weighted_250: {value: 248.2, U: 4.3}
  short_unweighted_25: {value: 24.70, U: 0.46}
  short_weighted_25: {value: 24.79, U: 0.72}
