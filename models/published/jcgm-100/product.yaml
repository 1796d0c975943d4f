# The GUM gives only relative figures, so b and each estimate are 1 here.
title: Effective degrees of freedom of a product
reference: JCGM 100:2008, G.4.1.
measurands:
  Y: X1 * X2 * X3
inputs:
  X1: {value: 1, u: 0.25 %, type: A, dof: 9}
  X2: {value: 1, u: 0.57 %, type: A, dof: 4}
  X3: {value: 1, u: 0.82 %, type: A, dof: 14}
