title: Ten resistors in series, calibrated against one standard
reference: JCGM 100:2008, 5.2.2, note 1.
imports: {ten: resistors-independent.yaml}
measurands:
  R_ref: ten.R_ref
correlations:
  - between: [ten.R1, ten.R2, ten.R3, ten.R4, ten.R5, ten.R6, ten.R7, ten.R8, ten.R9, ten.R10]
    r: 1
