# Import it with 'imports: {ref: reference-formulas}', and call ref.water_density(t).
#
# NOT CHECKED AGAINST THE ORIGINALS: every coefficient and check value below comes from a third
# party's transcription or program. Compare those you use with the cited publication before you
# sign. A formula's own uncertainty is not included; add it as an input.
version: 1
title: Reference formulas for water, air, platinum thermometers and crude oil

functions:
  water_density:
    description: Air-free pure water at 101325 Pa (Tanaka et al., Metrologia 38, 2001).
    of: {t: degC}
    equation: 999.974950 * (1 - (t - 3.983035)^2 * (t + 301.797) / (522528.9 * (t + 69.34881)))
    unit: kg/m3
    valid: {t: [0, 40]}

  air_density:
    description: Moist air, from absolute pressure, relative humidity and temperature (CIPM-2007).
    of: {p: Pa, h: "%", t: degC}
    steps:
      T: t + 273.15
      p_sv: exp(1.2378847e-5*T^2 - 1.9121316e-2*T + 33.93711047 - 6343.1645/T)
      x: h/100 * (1.00062 + 3.14e-8*p + 5.6e-7*t^2) * p_sv/p
      B: >-
        1.58123e-6 - 2.9331e-8*t + 1.1043e-10*t^2 + (5.707e-6 - 2.051e-8*t)*x
        + (1.9898e-4 - 2.376e-6*t)*x^2
      Z: 1 - p/T*B + (p/T)^2 * (1.83e-11 - 0.765e-8*x^2)
    equation: p * 28.96546e-3 / (Z * 8.314472 * T) * (1 - x*(1 - 18.01528/28.96546))
    unit: kg/m3
    valid: {p: [60000, 110000], h: [0, 100], t: [15, 27]}

  platinum_ratio:
    description: R/R0 of an industrial platinum resistance thermometer (IEC 60751).
    of: {t: degC}
    steps:
      cold: (t - sqrt(t^2 + 1e-12)) / 2    # min(t, 0), with no kink at the ice point
    equation: 1 + 3.9083e-3*t - 5.775e-7*t^2 - 4.183e-12*(t - 100)*cold^3
    valid: {t: [-200, 850]}

  api_density:
    description: Density at 60 °F from the API gravity, a plain number (API MPMS 11.1, 2004).
    of: {gravity: 1}
    equation: 141.5 * 999.016 / (131.5 + gravity)
    unit: kg/m3

  crude_ctl:
    description: >-
      Crude oil's volume at 60 °F over that at t, from its density at 60 °F, unrounded
      (API MPMS 11.1, 2004).
    of: {rho: kg/m3, t: degC}
    steps:
      tau: t / 630
      shift: >-
        -0.148759*tau - 0.267408*tau^2 + 1.080760*tau^3 + 1.269056*tau^4 - 4.089591*tau^5
        - 1.871251*tau^6 + 7.438081*tau^7 - 3.536296*tau^8
      Delta: 1.8*(t - shift) + 32 - 60.0068749
      A: 0.01374979547 * 341.0957 / (2*rho^2)
      rho_68: rho * (1 + (exp(A*(1 + 0.8*A)) - 1) / (1 + 2*A*(1 + 1.6*A)))
      alpha: 341.0957 / rho_68^2
    equation: exp(-alpha*Delta*(1 + 0.8*alpha*(Delta + 0.01374979547)))
    valid: {t: [-50, 150]}

measurands:    # the check values
  water_20: {equation: "water_density(20 [degC])", unit: kg/m3}
  water_40: {equation: "water_density(40 [degC])", unit: kg/m3}
  air: {equation: "air_density(1013.25 [hPa], 50 [%], 20 [degC])", unit: kg/m3}
  platinum_cold: platinum_ratio(-100 [degC])
  platinum_hot: platinum_ratio(400 [degC])
  ctl: crude_ctl(api_density(17.785), -27.7 [degF])

expect:
  water_20: {value: 998.2067}
  water_40: {value: 992.2152}
  air: {value: 1.199314}
  platinum_cold: {value: 0.6026}
  platinum_hot: {value: 2.4709}
  ctl: {value: 1.033011591958}
