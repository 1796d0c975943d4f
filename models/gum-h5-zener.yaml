# A Zener voltage standard, read five times on each of ten days. All numbers are the GUM's.
version: 1
title: A voltage standard over ten days (GUM H.5)
reference: JCGM 100:2008, annex H.5, allowing for an effect of the day (H.5.2.6).

measurands:
  V_S: V

inputs:
  V:
    unit: V
    groups:
      means: [10.000172, 10.000116, 10.000013, 10.000144, 10.000106,
              10.000031, 10.000060, 10.000125, 10.000163, 10.000041]
      s: [60e-6, 77e-6, 111e-6, 101e-6, 67e-6, 93e-6, 80e-6, 73e-6, 88e-6, 86e-6]
      n: 5

expect:    # as printed
  V_S: {value: 10.000097, u: 0.000018, dof: 9}
