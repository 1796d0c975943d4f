title: The sum of three rectangular quantities, at 99 %
reference: JCGM 100:2008, G.2.2.
imports: {sum: three-rectangles.yaml}
measurands:
  Y: sum.Y
coverage: {probability: 0.99}
monte_carlo: {trials: 1e6}
