"""Conformity decisions and their risks (JCGM 106, ILAC G8)."""
