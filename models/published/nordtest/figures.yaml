title: Nordtest TR 537
source: >-
  Edition 4 of the handbook. The original was not opened: inputs and figures are from a
  transcription.
examples:
  - clause: Ammonium
    title: Control chart and proficiency tests
    runs:
      - spec: nordtest-ammonium
        figures:
          - {name: u(bias)/%, key: measurands.ammonium.budget.c.components.1.u, printed: 2.73, times: 0.5}
          - {name: U/%, key: measurands.ammonium.U_relative, printed: 6.4, times: 100}
