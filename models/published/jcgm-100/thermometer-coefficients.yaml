title: A thermometer's line, about 20 °C and about the mean reading
reference: JCGM 100:2008, H.3.3 and H.3.5.
imports: {h3: gum-h3-thermometer}
measurands:
  y1: h3.correction.intercept
  y2: h3.correction.slope
  y1_centred: b_mean
inputs:
  b_mean: {calibration: h3.correction, at: 4.0085}    # 24.0085 °C
