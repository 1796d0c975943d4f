# Reproducibility within the lab from a control chart, and bias from six proficiency tests. The
# numbers are from a transcription of the handbook, which was not checked against the original.
version: 1
title: Ammonium in water, top-down (Nordtest TR 537)
reference: Nordtest TR 537, edition 4.

measurands:
  ammonium: c

inputs:
  c:
    value: 200
    unit: µg/L
    components:
      - {name: reproducibility, u: 1.67 %}
      - name: bias
        relative: true
        bias:
          from: proficiency-tests
          found: [83, 75, 269, 213, 112, 144]
          assigned: [81, 73, 264, 210, 110, 140]
          s_R: [10 %, 7 %, 8 %, 10 %, 7 %, 11 %]
          participants: [31, 36, 32, 35, 36, 34]

coverage: {k: 2}

expect:    # it prints 6.4 %
  ammonium: {U: 12.8}
