title: Comparison loss, with higher-order terms
reference: JCGM 101:2008, 9.4.2.
imports: {loss: loss.yaml}
measurands:
  dY: loss.dY
order: 2
