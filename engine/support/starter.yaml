# Put in your own equation and numbers, then run: engine evaluate model.yaml
version: 1
title: Concentration of a standard solution

measurands:                    # what you report
  c:
    equation: m * P / V        # the engine converts the units
    unit: mg/L

inputs:                        # each has a value and a statement of its uncertainty
  m:
    description: mass of the salt
    readings: [100.28, 100.31, 100.25, 100.30, 100.27]    # Type A
    unit: mg
  P:
    description: purity, from the supplier's certificate
    value: 0.9990
    U: 0.0005                  # an expanded uncertainty needs its k
    k: 2
  V:
    description: volume of the flask
    value: 100.0
    unit: mL
    components:                # several effects on one input
      - {name: tolerance, half_width: 0.1, distribution: triangular}
      - {name: temperature, half_width: 0.084}            # rectangular by default
      - {name: filling, u: 0.02, type: A, dof: 9}

coverage: {probability: 0.95}

# Remove the # from the next line to cross-check by Monte Carlo:
# monte_carlo: {trials: 1000000, seed: 1}
