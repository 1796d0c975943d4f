title: Eurachem/CITAC guide
source: >-
  Quantifying Uncertainty in Analytical Measurement (2012). The original was not opened: inputs and
  figures are from a transcription.
examples:
  - clause: A1
    title: Cadmium calibration standard
    runs:
      - spec: eurachem-a1-cadmium
        figures:
          - {name: c/(mg/L), key: measurands.c.value, printed: 1002.7}
          - {name: u/(mg/L), key: measurands.c.u, printed: 0.9, recomputed: 0.835, why: The guide combines rounded components.}
