"""Units in the spelling of D-SI, which a Digital Calibration Certificate uses."""

import math

from engine.notation.units import parse_unit
from engine.notation.units.symbols import PRESSURE, Symbol
from engine.support.problems import Refusal, quoted

_PREFIXES = {"": 0, "pico": -12, "nano": -9, "micro": -6, "milli": -3, "centi": -2, "deci": -1,
             "hecto": 2, "kilo": 3, "mega": 6, "giga": 9, "tera": 12}  # fmt: skip
_PREFIXED = {
    "m": "metre", "g": "gram", "s": "second", "A": "ampere", "K": "kelvin", "mol": "mole",
    "Hz": "hertz", "N": "newton", "Pa": "pascal", "J": "joule", "W": "watt", "coulomb": "coulomb",
    "V": "volt", "farad": "farad", "ohm": "ohm", "S": "siemens", "Wb": "weber", "T": "tesla",
    "H": "henry", "L": "litre", "rad": "radian", "cd": "candela", "lx": "lux", "Bq": "becquerel",
    "Gy": "gray", "Sv": "sievert", "bar": "bar",
}  # fmt: skip
_PLAIN = {"degC": "degreecelsius", "min": "minute", "h": "hour", "day": "day", "deg": "degree",
          "arcmin": "arcminute", "arcsec": "arcsecond", "tonne": "tonne", "%": "percent",
          "ppm": "ppm", "dB": "decibel"}  # fmt: skip


def dsi_unit(text: str) -> str:
    parts = []
    for symbol, power in parse_unit(text).powers:
        name = _name(symbol)
        if name is None or power.denominator > 2:
            message = f"a DCC takes SI units, and has no spelling for {quoted(text)}"
            raise Refusal("unknown-unit", message, "state the quantity in an SI unit")
        parts.append(name if power == 1 else f"{name}\\tothe{{{float(power):g}}}")
    return "".join(parts) or "\\one"


def _name(symbol: Symbol) -> str | None:
    if symbol.zero and symbol.dimension == PRESSURE:
        # A gauge pressure is written in the unit of its differences, such as bar for barg.
        return _name(parse_unit(symbol.zero.step).powers[0][0])
    # Some units, such as Hz and Bq, differ only in meaning, so a matching spelling is tried first.
    listed = sorted(
        (_PLAIN | _PREFIXED).items(), key=lambda item: not symbol.text.endswith(item[0])
    )
    for text, name in listed:
        ((candidate, _),) = parse_unit(text).powers
        is_alike = (candidate.dimension, candidate.zero) == (symbol.dimension, symbol.zero)
        if not is_alike or (not candidate.dimension and candidate.kind != symbol.kind):
            continue
        for prefix, power in _PREFIXES.items() if text in _PREFIXED else [("", 0)]:
            if math.isclose(symbol.factor, candidate.factor * 10.0**power):
                spelt = f"\\{prefix}\\{name}" if prefix else f"\\{name}"
                return spelt.replace("\\kilo\\gram", "\\kilogram")
    return None
