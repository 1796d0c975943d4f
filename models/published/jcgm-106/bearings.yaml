title: Inspection of ball bearings
reference: JCGM 106:2012, 9.5.4
# Only the upper limit has a guard band. The reading does not affect the global risks.
measurands:
  solved:
    equation: reading
    conformity:
      upper: 2
      rule: guarded-acceptance
      consumer_risk: 0.001
      process: {mean: 1, sd: 0.5, distribution: gamma}
  from_graph:
    equation: reading
    conformity:
      upper: 2
      rule: guarded-acceptance
      guard_factor: 1.3  # 2r, with r = 0.65
      process: {mean: 1, sd: 0.5, distribution: gamma}
inputs:
  reading: {value: 1, u: 0.25, unit: µm}
