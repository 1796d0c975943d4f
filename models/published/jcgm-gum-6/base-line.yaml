title: Adjustment of a geodetic base line
reference: JCGM GUM-6:2020, 11.6.2, example 1, and 11.9.8, example 6.

calibrations:
  survey:    # x numbers the observations, and the model gives the segments that each one spans
    x: [1, 2, 3, 4, 5, 6]
    y: [27.19, 33.08, 25.33, 60.33, 58.35, 85.59]
    y_unit: m
    model: >-
      if(x < 1.5, AB, if(x < 2.5, BC, if(x < 3.5, CD,
      if(x < 4.5, AB + BC, if(x < 5.5, BC + CD, AB + BC + CD)))))
    start: {AB: 30, BC: 30, CD: 30}

measurands:
  AC: (survey.AB + survey.BC) * 1 [m]
  BD: (survey.BC + survey.CD) * 1 [m]
  AD: (survey.AB + survey.BC + survey.CD) * 1 [m]
