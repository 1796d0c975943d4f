"""Units as labs write them. Pint's objects never leave this package."""

from engine.units.parser import parse_unit
from engine.units.unit import PURE, Unit

__all__ = ["PURE", "Unit", "parse_unit"]
