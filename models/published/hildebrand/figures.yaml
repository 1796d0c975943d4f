title: Hildebrand solubility parameter
source: >-
  "Evaluation of the uncertainties associated to the determination of the Hildebrand solubility
  parameter of crude oils" (in Portuguese). The original was not opened: the figures are from a
  transcription.
notes:
  - >-
    The transcription lacks the equations, so they are rebuilt from the mixing rule.
  - >-
    The paper prints no input estimates: they are worked back from its sensitivities, and δF = 16.35
    MPa^0.5 is assumed. No one δF gives both printed values of δP.
  - >-
    So the agreement of the sensitivities shows that the equations are consistent with the paper; it
    is not an independent check. Each c is in MPa^0.5 per MPa^0.5, g/mL, g or mL.
examples:
  - clause: Method I
    title: Oil P013
    runs:
      - spec: hildebrand-method-1
        figures:
          - {name: δP/MPa^0.5, key: measurands.delta_P.value, printed: 18.2, recomputed: 17.99, why: "The paper prints no δF, so ours is assumed."}
          - {name: u/MPa^0.5, key: measurands.delta_P.u, printed: 0.2}
          - {name: k, key: measurands.delta_P.k, printed: 1.645}
          - {name: U/MPa^0.5, key: measurands.delta_P.U, printed: 0.3}
          - {name: c(δF), key: measurands.delta_P.budget.delta_F.sensitivity, printed: 2.5605}
          - {name: c(δH), key: measurands.delta_P.budget.delta_H.sensitivity, printed: -1.5605}
          - {name: c(ρ), key: measurands.delta_P.budget.rho.sensitivity, printed: 1.8204}
          - {name: c(m), key: measurands.delta_P.budget.m.sensitivity, printed: -0.5432}
          - {name: c(V), key: measurands.delta_P.budget.V.sensitivity, printed: 0.3133}
  - clause: Method II
    title: Oil P007
    runs:
      - spec: hildebrand-method-2
        figures:
          - {name: δP/MPa^0.5, key: measurands.delta_P.value, printed: 15.9, recomputed: 15.80, why: "The paper prints no δF, so ours is assumed."}
          - {name: u/MPa^0.5, key: measurands.delta_P.u, printed: 0.1}
          - {name: k, key: measurands.delta_P.k, printed: 1.645}
          - {name: U/MPa^0.5, key: measurands.delta_P.U, printed: 0.1}
          - {name: c(δF), key: measurands.delta_P.budget.delta_F.sensitivity, printed: 1.1755}
          - {name: c(δR), key: measurands.delta_P.budget.delta_R.sensitivity, printed: -0.1755}
          - {name: c(ρP), key: measurands.delta_P.budget.rho_P.sensitivity, printed: -0.7069}
          - {name: c(ρR), key: measurands.delta_P.budget.rho_R.sensitivity, printed: 0.5666}
          - {name: c(mP), key: measurands.delta_P.budget.m_P.sensitivity, printed: 0.1195}
          - {name: c(mR), key: measurands.delta_P.budget.m_R.sensitivity, printed: -0.5457}
left_out:
  - clause: Method III
    title: A blend with the reference oil
    why: The inputs are not printed.
  - clause: Methods I to III
    title: The other thirteen oils
    why: The inputs are not printed.
