# 'groups' would keep the effect of the day, so the two variances are pooled as in (H.28a).
title: A voltage standard, with no effect of the day
reference: JCGM 100:2008, H.5.2.5.
measurands:
  V_S: V
inputs:
  V:
    value: 10.000097
    s: sqrt((9 * s_a^2 + 40 [1] * s_b^2) / 49 [1])
    n: 50
    unit: V
constants:
  s_a: {value: 128, unit: µV}
  s_b: {value: 85, unit: µV}
