title: JCGM 101:2008
source: >-
  Evaluation of measurement data: Supplement 1 to the GUM, Propagation of distributions using a
  Monte Carlo method. Inputs and figures were read in the original.
notes:
  - >-
    Low and high are the ends of the coverage interval. Monte Carlo's (MC) is the symmetric one in
    9.2, from each table's first run of 1e6 trials, and the shortest elsewhere.
  - >-
    Each tolerance is half a printed digit plus four standard errors of the difference between the
    guide's run and ours, rounded up. The standard errors are from 100 runs in plain NumPy.
  - >-
    In 9.2.3 the guide's two adaptive runs give opposite verdicts. Its exact interval validates, and
    1e7 trials are used to resolve that.
examples:
  - clause: "9.2.2"
    title: Sum of normal quantities
    runs:
      - spec: sum-normal.yaml
        figures:
          - {name: y, key: measurands.Y.value, printed: 0.00}
          - {name: u, key: measurands.Y.u, printed: 2.00}
          - {name: low, key: measurands.Y.interval.0, printed: -3.92}
          - {name: high, key: measurands.Y.interval.1, printed: 3.92}
          - {name: MC mean, key: measurands.Y.monte_carlo.mean, printed: 0.00, within: 0.016}
          - {name: MC u, key: measurands.Y.monte_carlo.u, printed: 2.00, within: 0.014}
          - {name: MC low, key: measurands.Y.monte_carlo.symmetric.0, printed: -3.92, within: 0.033}
          - {name: MC high, key: measurands.Y.monte_carlo.symmetric.1, printed: 3.92, within: 0.034}
          - {name: δ, key: measurands.Y.monte_carlo.tolerance, printed: 0.05}
          - {name: verdict, key: measurands.Y.monte_carlo.verdict, printed: validated}
  - clause: "9.2.3"
    title: Sum of rectangular quantities
    runs:
      - spec: sum-rectangular.yaml
        figures:
          - {name: y, key: measurands.Y.value, printed: 0.00}
          - {name: u, key: measurands.Y.u, printed: 2.00}
          - {name: low, key: measurands.Y.interval.0, printed: -3.92}
          - {name: high, key: measurands.Y.interval.1, printed: 3.92}
          - {name: MC mean, key: measurands.Y.monte_carlo.mean, printed: 0.00, within: 0.014}
          - {name: MC u, key: measurands.Y.monte_carlo.u, printed: 2.00, within: 0.011}
          - {name: MC low, key: measurands.Y.monte_carlo.symmetric.0, printed: -3.89, within: 0.025}
          - {name: MC high, key: measurands.Y.monte_carlo.symmetric.1, printed: 3.88, within: 0.025}
          - {name: δ, key: measurands.Y.monte_carlo.tolerance, printed: 0.05}
          - {name: verdict, key: measurands.Y.monte_carlo.verdict, printed: validated}
  - clause: "9.2.4"
    title: Sum with a dominant rectangular quantity
    runs:
      - spec: sum-dominated.yaml
        figures:
          - {name: y, key: measurands.Y.value, printed: 0.0}
          - {name: u, key: measurands.Y.u, printed: 10.1}
          - {name: low, key: measurands.Y.interval.0, printed: -19.9}
          - {name: high, key: measurands.Y.interval.1, printed: 19.9}
          - {name: MC mean, key: measurands.Y.monte_carlo.mean, printed: 0.0, within: 0.11}
          - {name: MC u, key: measurands.Y.monte_carlo.u, printed: 10.2, within: 0.079}
          - {name: MC low, key: measurands.Y.monte_carlo.symmetric.0, printed: -17.0, within: 0.11}
          - {name: MC high, key: measurands.Y.monte_carlo.symmetric.1, printed: 17.0, within: 0.11}
          - {name: δ, key: measurands.Y.monte_carlo.tolerance, printed: 0.5}
          - {name: verdict, key: measurands.Y.monte_carlo.verdict, printed: not-validated}
  - clause: "9.3"
    title: Mass calibration
    runs:
      - spec: mass.yaml
        case: first order
        figures:
          - {name: δm/mg, key: measurands.dm.value, printed: 1.2340}
          - {name: u/mg, key: measurands.dm.u, printed: 0.0539}
          - {name: low/mg, key: measurands.dm.interval.0, printed: 1.1285}
          - {name: high/mg, key: measurands.dm.interval.1, printed: 1.3395}
          - {name: MC mean/mg, key: measurands.dm.monte_carlo.mean, printed: 1.2341, within: 0.00051}
          - {name: MC u/mg, key: measurands.dm.monte_carlo.u, printed: 0.0754, within: 0.00038}
          - {name: MC low/mg, key: measurands.dm.monte_carlo.shortest.0, printed: 1.0834, within: 0.0050}
          - {name: MC high/mg, key: measurands.dm.monte_carlo.shortest.1, printed: 1.3825, within: 0.0049}
          - {name: δ/mg, key: measurands.dm.monte_carlo.tolerance, printed: 0.005}
          - {name: verdict, key: measurands.dm.monte_carlo.verdict, printed: not-validated}
      - spec: mass-second-order.yaml
        case: higher order
        figures:
          - {name: δm/mg, key: measurands.dm.value, printed: 1.2340}
          - {name: u/mg, key: measurands.dm.u, printed: 0.0750}
          - name: low/mg
            key: measurands.dm.interval.0
            printed: 1.0870
            recomputed: 1.08707
            why: The guide multiplies the rounded u.
          - name: high/mg
            key: measurands.dm.interval.1
            printed: 1.3810
            recomputed: 1.38093
            why: The guide multiplies the rounded u.
          - {name: verdict, key: measurands.dm.monte_carlo.verdict, printed: validated}
  - clause: "9.4.2"
    title: Comparison loss, in parts per million
    runs:
      - spec: loss.yaml
        case: x1 = 0
        figures:
          - {name: δy, key: measurands.dY.value, printed: 0, times: 1e6}
          - {name: u, key: measurands.dY.u, printed: 0, times: 1e6}
          - {name: low, key: measurands.dY.interval.0, printed: 0, times: 1e6}
          - {name: high, key: measurands.dY.interval.1, printed: 0, times: 1e6}
          - {name: MC mean, key: measurands.dY.monte_carlo.mean, printed: 50, times: 1e6, within: 0.80}
          - {name: MC u, key: measurands.dY.monte_carlo.u, printed: 50, times: 1e6, within: 0.91}
          - {name: MC low, key: measurands.dY.monte_carlo.shortest.0, printed: 0, times: 1e6, within: 0.51}
          - {name: MC high, key: measurands.dY.monte_carlo.shortest.1, printed: 150, times: 1e6, within: 1.7}
      - spec: loss-second-order.yaml
        case: x1 = 0, higher order
        figures:
          - {name: u, key: measurands.dY.u, printed: 50, times: 1e6}
          - {name: low, key: measurands.dY.interval.0, printed: -98, times: 1e6}
          - {name: high, key: measurands.dY.interval.1, printed: 98, times: 1e6}
      - spec: loss.yaml
        case: x1 = 0.010
        set: {X1: 0.010}
        figures:
          - {name: δy, key: measurands.dY.value, printed: 100, times: 1e6}
          - {name: u, key: measurands.dY.u, printed: 100, times: 1e6}
          - {name: low, key: measurands.dY.interval.0, printed: -96, times: 1e6}
          - {name: high, key: measurands.dY.interval.1, printed: 296, times: 1e6}
          - {name: MC mean, key: measurands.dY.monte_carlo.mean, printed: 150, times: 1e6, within: 1.1}
          - {name: MC u, key: measurands.dY.monte_carlo.u, printed: 112, times: 1e6, within: 1.2}
          - {name: MC low, key: measurands.dY.monte_carlo.shortest.0, printed: 0, times: 1e6, within: 0.51}
          - {name: MC high, key: measurands.dY.monte_carlo.shortest.1, printed: 367, times: 1e6, within: 2.7}
      - spec: loss-second-order.yaml
        case: x1 = 0.010, higher order
        set: {loss.X1: 0.010}
        figures:
          - {name: u, key: measurands.dY.u, printed: 112, times: 1e6}
          - {name: low, key: measurands.dY.interval.0, printed: -119, times: 1e6}
          - {name: high, key: measurands.dY.interval.1, printed: 319, times: 1e6}
      - spec: loss.yaml
        case: x1 = 0.050
        set: {X1: 0.050}
        figures:
          - {name: δy, key: measurands.dY.value, printed: 2500, times: 1e6}
          - {name: u, key: measurands.dY.u, printed: 500, times: 1e6}
          - {name: low, key: measurands.dY.interval.0, printed: 1520, times: 1e6}
          - {name: high, key: measurands.dY.interval.1, printed: 3480, times: 1e6}
          - {name: MC mean, key: measurands.dY.monte_carlo.mean, printed: 2551, times: 1e6, within: 3.2}
          - {name: MC u, key: measurands.dY.monte_carlo.u, printed: 502, times: 1e6, within: 2.7}
          - {name: MC low, key: measurands.dY.monte_carlo.shortest.0, printed: 1590, times: 1e6, within: 30}
          - {name: MC high, key: measurands.dY.monte_carlo.shortest.1, printed: 3543, times: 1e6, within: 30}
      - spec: loss-second-order.yaml
        case: x1 = 0.050, higher order
        set: {loss.X1: 0.050}
        figures:
          - {name: u, key: measurands.dY.u, printed: 502, times: 1e6}
          - {name: low, key: measurands.dY.interval.0, printed: 1515, times: 1e6}
          - {name: high, key: measurands.dY.interval.1, printed: 3485, times: 1e6}
  - clause: "9.4.3"
    title: Comparison loss with r = 0.9, in parts per million
    runs:
      - spec: loss-correlated.yaml
        case: x1 = 0
        figures:
          - {name: u, key: measurands.dY.u, printed: 0, times: 1e6}
          - {name: low, key: measurands.dY.interval.0, printed: 0, times: 1e6}
          - {name: high, key: measurands.dY.interval.1, printed: 0, times: 1e6}
          - {name: MC mean, key: measurands.dY.monte_carlo.mean, printed: 50, times: 1e6, within: 0.91}
          - {name: MC u, key: measurands.dY.monte_carlo.u, printed: 67, times: 1e6, within: 1.2}
          - {name: MC low, key: measurands.dY.monte_carlo.shortest.0, printed: 0, times: 1e6, within: 0.51}
          - {name: MC high, key: measurands.dY.monte_carlo.shortest.1, printed: 185, times: 1e6, within: 2.5}
      - spec: loss-correlated.yaml
        case: x1 = 0.010
        set: {loss.X1: 0.010}
        figures:
          - {name: u, key: measurands.dY.u, printed: 100, times: 1e6}
          - {name: low, key: measurands.dY.interval.0, printed: -96, times: 1e6}
          - {name: high, key: measurands.dY.interval.1, printed: 296, times: 1e6}
          - {name: MC mean, key: measurands.dY.monte_carlo.mean, printed: 150, times: 1e6, within: 1.2}
          - {name: MC u, key: measurands.dY.monte_carlo.u, printed: 121, times: 1e6, within: 1.5}
          - {name: MC low, key: measurands.dY.monte_carlo.shortest.0, printed: 13, times: 1e6, within: 2.9}
          - {name: MC high, key: measurands.dY.monte_carlo.shortest.1, printed: 398, times: 1e6, within: 4.1}
      - spec: loss-correlated.yaml
        case: x1 = 0.050
        set: {loss.X1: 0.050}
        figures:
          - {name: u, key: measurands.dY.u, printed: 500, times: 1e6}
          - {name: low, key: measurands.dY.interval.0, printed: 1520, times: 1e6}
          - {name: high, key: measurands.dY.interval.1, printed: 3480, times: 1e6}
          - {name: MC mean, key: measurands.dY.monte_carlo.mean, printed: 2551, times: 1e6, within: 3.2}
          - {name: MC u, key: measurands.dY.monte_carlo.u, printed: 504, times: 1e6, within: 2.8}
          - {name: MC low, key: measurands.dY.monte_carlo.shortest.0, printed: 1628, times: 1e6, within: 28}
          - {name: MC high, key: measurands.dY.monte_carlo.shortest.1, printed: 3555, times: 1e6, within: 29}
  - clause: "9.5"
    title: Gauge block
    runs:
      - spec: gauge-block.yaml
        figures:
          - {name: δL/nm, key: measurands.dL.value, printed: 838}
          - {name: u/nm, key: measurands.dL.u, printed: 32}
          - name: low/nm
            key: measurands.dL.interval.0
            printed: 745
            recomputed: 744.1
            why: The print follows if δα and δθ take the u of a rectangle, not of table 10's trapezoid.
          - name: high/nm
            key: measurands.dL.interval.1
            printed: 931
            recomputed: 931.9
            why: The print follows if δα and δθ take the u of a rectangle, not of table 10's trapezoid.
          - {name: dof, key: measurands.dL.dof, printed: 16}
          - {name: MC mean/nm, key: measurands.dL.monte_carlo.mean, printed: 838, within: 0.70}
          - {name: MC u/nm, key: measurands.dL.monte_carlo.u, printed: 36, within: 0.64}
          - {name: MC low/nm, key: measurands.dL.monte_carlo.shortest.0, printed: 745, within: 3.6}
          - {name: MC high/nm, key: measurands.dL.monte_carlo.shortest.1, printed: 932, within: 3.7}
          - {name: nonlinear MC u/nm, key: measurands.dL_full.monte_carlo.u, printed: 36, within: 0.64}
          - {name: nonlinear MC low/nm, key: measurands.dL_full.monte_carlo.shortest.0, printed: 745, within: 3.6}
          - {name: nonlinear MC high/nm, key: measurands.dL_full.monte_carlo.shortest.1, printed: 932, within: 3.7}
