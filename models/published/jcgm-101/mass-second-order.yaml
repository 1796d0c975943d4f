title: Mass calibration, with higher-order terms
reference: JCGM 101:2008, 9.3.
imports: {mass: mass.yaml}
measurands:
  dm: mass.dm
order: 2
monte_carlo: {trials: 1e6, digits: 1}
