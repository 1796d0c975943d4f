# Acceptance limits for the difference between a consumer's and a producer's measurement of one
# transfer, 100 (consumer - producer) / producer, by the dissertation's method.
#
# The data are its appendices A to D. It set its limits from 70 % of them and did not publish
# that split, so the limits here, from all the data, differ from the printed ones.
#
# The method leaves 9 to 22 % of the screened data outside its limits, where it claims 5 %, so the
# engine warns 'low-coverage'. 'method: percentile' and 'method: tolerance-interval' hold their
# coverage. Add 'holdout: 0.3' to keep back a random 30 % that validates the limits.
version: 1
title: Acceptance limits for custody transfer of oil and gas
reference: >
  Orsay (2024), "Conformity assessment applied to custody transfer in the oil and gas industry",
  master's dissertation, PUC-Rio (in Portuguese).

comparisons:
  crude_oil:
    differences: {file: data/custody-crude-oil.csv}
    method: guard-band
  diesel:
    description: Diesel S-500.
    differences: {file: data/custody-diesel-s500.csv}
    method: guard-band
  ethanol:
    description: Anhydrous ethanol.
    differences: {file: data/custody-ethanol.csv}
    method: guard-band
  lpg:
    description: Liquefied petroleum gas.
    differences: {file: data/custody-lpg.csv}
    method: guard-band

expect:    # computed apart from the engine, with NumPy and SciPy
  crude_oil: {lower: -1.038, upper: 0.665}
  diesel: {lower: -0.645, upper: 0.468}
  ethanol: {lower: -0.489, upper: 0.056}
  lpg: {lower: -0.426, upper: 0.067}
