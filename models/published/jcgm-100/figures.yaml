title: JCGM 100:2008
source: >-
  Evaluation of measurement data: Guide to the expression of uncertainty in measurement (the GUM).
  Inputs and figures were read in the original.
examples:
  - clause: H.1
    title: End gauge
    runs:
      - spec: gum-h1-end-gauge
        figures:
          - {name: l/nm, key: measurands.l.value, printed: 50000838}
          - {name: u/nm, key: measurands.l.u, printed: 32}
          - {name: U/nm, key: measurands.l.U, printed: 93, recomputed: 92.47, why: The GUM multiplies the rounded u.}
