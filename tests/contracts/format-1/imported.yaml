inputs:
  gain: {value: 1.0002, U: 0.02 %, k: 2}
