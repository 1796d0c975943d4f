title: End gauge, with second-order terms
reference: JCGM 100:2008, H.1.7.
imports: {gauge: gum-h1-end-gauge}
measurands:
  l: gauge.l
order: 2
