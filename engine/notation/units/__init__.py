"""Units as labs write them. Pint's objects never leave this package."""

from engine.notation.units.parser import parse_unit
from engine.notation.units.unit import PURE, Unit

__all__ = ["PURE", "Unit", "parse_unit"]
