"""Calibration curves: the fit, its diagnostics and its detection limits."""
