# A budget with no equation: each component is one row of a spreadsheet. All numbers are made up.
version: 1
title: A spreadsheet's budget for a micrometer at 25 mm (made-up numbers)

measurands:
  error: e

inputs:
  e:
    value: 0.8
    unit: µm
    components:
      - {name: gauge block, U: 0.12, k: 2}
      - {name: repeatability, u: 0.32, type: A, dof: 9}
      - {name: resolution, half_width: 0.5, divisor: 1.73}
      - {name: temperature difference, half_width: 0.5, unit: K, divisor: 1.73, sensitivity: 0.2875}
      - {name: measuring force, half_width: 2, unit: N, distribution: triangular, sensitivity: 0.05}

coverage: {k: 2}

expect:    # as the spreadsheet has them
  error: {u: 0.445, U: 0.89}
