# A lab's instruments, described once for every spec that imports this file. All are made up.
instruments:
  pressure_standard:
    description: Digital reference gauge, 0 to 20 bar
    unit: bar
    range: [0, 20]
    certificate: {id: EXAMPLE-P-17, date: 2026-03-02, valid_until: 2027-03-02}
    components:
      - {name: calibration, U: 0.01 % of value + 0.5 mbar, k: 2, shared: true}
      - {name: drift, half_width: 0.005 % of 20 bar, shared: true}
      - {name: display, resolution: 0.1 mbar, shared: false}
  weights:
    description: Set of weights, used at their nominal values
    unit: g
    range: [0, 60000]
    certificate: {id: EXAMPLE-M-22, date: 2026-05-11, valid_until: 2028-05-11}
    components:
      - {name: tolerance, half_width: 0.000016 * value, shared: true}
      - {name: drift, half_width: 0.000008 * value, shared: true}
      - {name: buoyancy, half_width: 0.000019 * value, shared: true}
