title: JCGM 106:2012
source: >-
  Evaluation of measurement data: The role of measurement uncertainty in conformity assessment.
  Inputs and figures were read in the original.
notes:
  - >-
    7.7.5, 8.3.2.3 and 9.5.6 give only ratios, so their specs choose a scale. Where an example has
    no measured value, the spec's does not affect its limits or global risks.
  - >-
    The Monte Carlo tolerance is half a unit of the last digit plus five standard errors of 1e6
    trials, rounded up to two digits.
examples:
  - clause: "7.3, example 1"
    title: Zener diode
    runs:
      - spec: zener.yaml
        figures:
          - {name: conformance probability, key: measurands.Vb.conformity.probability, printed: 0.92}
  - clause: "7.3, example 2"
    title: Bursting strength of a container
    runs:
      - spec: container.yaml
        figures:
          - {name: conformance probability, key: measurands.B.conformity.probability, printed: 0.99}
  - clause: "7.4"
    title: Viscosity of a motor oil
    runs:
      - spec: motor-oil.yaml
        figures:
          - {name: conformance probability, key: measurands.Y.conformity.probability, printed: 0.66}
  - clause: "7.7.5"
    title: 95 % conformance at a capability index of 1
    runs:
      - spec: capability.yaml
        figures:
          - {name: lower acceptance limit/T, key: measurands.Y.conformity.acceptance.0, printed: 0.45}
          - {name: upper acceptance limit/T, key: measurands.Y.conformity.acceptance.1, printed: 0.55}
  - clause: "8.3.2.3"
    title: A guard band of 2u
    runs:
      - spec: guard-band.yaml
        figures:
          - {name: risk at the acceptance limit/%, key: measurands.Y.conformity.specific_risk, printed: 2.3, times: 100}
  - clause: "8.3.3, example 1"
    title: Speed limit
    runs:
      - spec: speed.yaml
        figures:
          - {name: acceptance limit/(km/h), key: measurands.v.conformity.acceptance.1, printed: 107}
  - clause: "8.3.3, example 2"
    title: Nandrolone
    runs:
      - spec: nandrolone.yaml
        figures:
          - {name: acceptance limit/(µg/L), key: measurands.Y.conformity.acceptance.1, printed: 2.37}
  - clause: "9.5.3"
    title: Precision resistors
    runs:
      - spec: resistors.yaml
        case: before inspection
        set: {u(reading): 0.12}
        figures:
          - {name: conformance probability, key: measurands.Y.conformity.probability, printed: 0.90}
      - spec: resistors.yaml
        case: inspected
        figures:
          - {name: lower acceptance limit/Ω, key: measurands.Y.conformity.acceptance.0, printed: 1499.82}
          - {name: upper acceptance limit/Ω, key: measurands.Y.conformity.acceptance.1, printed: 1500.18}
          - {name: consumer's risk/%, key: measurands.Y.conformity.consumer_risk, printed: 1, times: 100}
          - {name: producer's risk/%, key: measurands.Y.conformity.producer_risk, printed: 7, times: 100}
  - clause: "9.5.4"
    title: Ball bearings
    runs:
      - spec: bearings-unmeasured.yaml
        case: before inspection
        figures:
          - {name: Monte Carlo probability above 2 µm, key: measurands.Y.conformity.probability_monte_carlo, printed: 0.042, within: 0.0016}
      - spec: bearings.yaml
        case: limit solved for a consumer's risk of 0.1 %
        figures:
          - {name: acceptance limit/µm, key: measurands.solved.conformity.acceptance.1, printed: 1.7}
          - {name: producer's risk/%, key: measurands.solved.conformity.producer_risk, printed: 7.5, times: 100}
      - spec: bearings.yaml
        case: r = 0.65
        figures:
          - {name: acceptance limit/µm, key: measurands.from_graph.conformity.acceptance.1, printed: 1.7}
          - {name: consumer's risk/%, key: measurands.from_graph.conformity.consumer_risk, printed: 0.1, times: 100}
          - {name: producer's risk/%, key: measurands.from_graph.conformity.producer_risk, printed: 7.5, times: 100}
  - clause: "9.5.6"
    title: The value of a smaller uncertainty
    runs:
      - spec: centred-process.yaml
        case: Cm = 2
        figures:
          - {name: consumer's risk/%, key: measurands.Y.conformity.consumer_risk, printed: 0.1, times: 100}
          - {name: producer's risk/%, key: measurands.Y.conformity.producer_risk, printed: 1.5, times: 100}
      - spec: centred-process.yaml
        case: Cm = 10
        set: {u(reading): 0.15}
        figures:
          - {name: consumer's risk/%, key: measurands.Y.conformity.consumer_risk, printed: 0.04, times: 100}
          - {name: producer's risk/%, key: measurands.Y.conformity.producer_risk, printed: 0.07, times: 100}
left_out:
  - clause: "8.2.3"
    title: Simple acceptance in legal metrology
    why: It states a rule and computes no figure.
  - clause: "9.5.3"
    title: The shares of accepted and of rejected resistors that conform
    why: The engine gives the global risks as shares of all items only.
  - clause: "9.5.4, 9.5.5"
    title: The curves of figures 15 to 17
    why: They are graphs. The points that the text quotes are checked.
