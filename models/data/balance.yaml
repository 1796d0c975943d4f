# A balance that several specs share. Its numbers are made up.
instruments:
  balance:
    description: Analytical balance, 220 g
    unit: g
    range: [0, 220]
    certificate: {id: EXAMPLE-B-31, date: 2026-03-02, valid_until: 2027-03-02}
    components:
      - {name: calibration, U: 0.12 mg + 2 ppm, k: 2, shared: true}
      - {name: repeatability, type: A, u: 0.05 mg, dof: 9, shared: false}
      - {name: display, resolution: 0.1 mg, shared: false}
