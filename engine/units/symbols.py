"""What each unit symbol means.

Pint knows so many symbols that most slips spell one (`k` is Boltzmann's constant, `mPas` is
millipascals), so it is asked only about listed symbols and whole names. The SI's own symbols
are tabulated, and tested against Pint, because loading Pint would double the time to start.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any, Literal

from engine.problems import Refusal, closest, quoted

Dimension = tuple[tuple[str, Fraction], ...]
Kind = Literal["", "angle", "turns", "difference", "label"]


@dataclass(frozen=True)
class Symbol:
    """One unit. Two spellings of the same unit are equal."""

    text: str = field(compare=False)
    factor: float  # its size in SI base units
    dimension: Dimension = ()
    zero: float | None = None  # of a temperature scale, in kelvin
    kind: Kind = ""


def dimension(**exponents: int) -> Dimension:
    return tuple(sorted((name, Fraction(power)) for name, power in exponents.items()))


TEMPERATURE = dimension(temperature=1)

PREFIXES = {
    "a": 1e-18, "f": 1e-15, "p": 1e-12, "n": 1e-9, "μ": 1e-6, "µ": 1e-6, "u": 1e-6, "m": 1e-3,
    "c": 1e-2, "d": 0.1, "da": 10.0, "h": 100.0, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12,
}  # fmt: skip

_OHM = dimension(mass=1, length=2, time=-3, current=-2)
_PRESSURE = dimension(mass=1, length=-1, time=-2)
SI: dict[str, tuple[float, Dimension]] = {
    "m": (1, dimension(length=1)),
    "g": (1e-3, dimension(mass=1)),
    "s": (1, dimension(time=1)),
    "A": (1, dimension(current=1)),
    "K": (1, TEMPERATURE),
    "mol": (1, dimension(substance=1)),
    "L": (1e-3, dimension(length=3)),
    "l": (1e-3, dimension(length=3)),
    "N": (1, dimension(mass=1, length=1, time=-2)),
    "Pa": (1, _PRESSURE),
    "bar": (1e5, _PRESSURE),
    "J": (1, dimension(mass=1, length=2, time=-2)),
    "W": (1, dimension(mass=1, length=2, time=-3)),
    "V": (1, dimension(mass=1, length=2, time=-3, current=-1)),
    "ohm": (1, _OHM),
    "Ohm": (1, _OHM),
    "Ω": (1, _OHM),
}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_PINT_PREFIXED = _words("Hz C F H S T Wb Bq Gy Sv Ci lm lx cd kat eV cal Wh Ah VA M Da St rad")
_PINT_PLAIN = _words(
    "min h hr sec d day week yr year t in ft yd mi lb oz lbf kgf gf dyn erg psi ksi atm torr mmHg "
    "inHg mmH2O cmH2O inH2O cP Btu BTU hp ha sr Å cc inch foot feet gram hour mole volt watt acre "
    "knot mph"
)
_PINT_ALIASES = {
    "bbl": "oil_barrel",  # Pint's own bbl holds 31.5 gallons, not the industry's 42
    "barrel": "oil_barrel",
    "US_gallon": "US_liquid_gallon",
    "short_ton": "short_ton",
    "tonne": "metric_ton",
    "tonnes": "metric_ton",
    "Torr": "torr",
    "mTorr": "millitorr",
    "mcg": "microgram",
    "lbm": "pound",
    "hrs": "hour",
    "mins": "minute",
    "days": "day",
    "U": "enzyme_unit",
    "Nm": "newton * meter",
    "kNm": "kilonewton * meter",
    "mNm": "millinewton * meter",
    "Ncm": "newton * centimeter",
    "Nmm": "newton * millimeter",
    "Pas": "pascal * second",
    "mPas": "millipascal * second",
}


def _lab_symbols() -> dict[str, Symbol]:
    rate = dimension(time=-1)
    meanings = {
        "% percent %RH %rh wt% vol% mol% at%": Symbol("", 1e-2),
        "‰ permille": Symbol("", 1e-3),
        "ppm ppmv ppmw": Symbol("", 1e-6),
        "ppb ppbv ppbw": Symbol("", 1e-9),
        "pH AU Abs": Symbol("", 1, kind="label"),
        "count counts": Symbol("", 1, kind="label"),
        "cps": Symbol("", 1, rate),
        "cpm": Symbol("", 1 / 60, rate),
        "rev": Symbol("", 1, kind="turns"),
        "rpm": Symbol("", 1 / 60, rate, kind="turns"),
        "rps": Symbol("", 1, rate, kind="turns"),
        "rad radian radians": Symbol("", 1, kind="angle"),
        "deg ° degree degrees": Symbol("", math.pi / 180, kind="angle"),
        "arcmin ′": Symbol("", math.pi / 10_800, kind="angle"),
        "arcsec ″": Symbol("", math.pi / 648_000, kind="angle"),
        "gon": Symbol("", math.pi / 200, kind="angle"),
        "°C degC celsius Celsius degree_Celsius centigrade": Symbol("", 1, TEMPERATURE, 273.15),
        "°F degF fahrenheit Fahrenheit degree_Fahrenheit": Symbol(
            "", 5 / 9, TEMPERATURE, 459.67 * 5 / 9
        ),
        "delta_degC Δ°C": Symbol("", 1, TEMPERATURE, kind="difference"),
        "delta_degF Δ°F": Symbol("", 5 / 9, TEMPERATURE, kind="difference"),
    }
    # These convert into nothing else, so each is a dimension of its own.
    for spellings in ("dB", "CFU", "NTU", "IU", "eq"):
        meanings[spellings] = Symbol("", 1, dimension(**{spellings.split()[0]: 1}))
    meanings["meq mEq"] = Symbol("", 1e-3, dimension(eq=1))
    meanings["mAU"] = Symbol("", 1e-3, kind="label")
    return {
        text: Symbol(text, meaning.factor, meaning.dimension, meaning.zero, meaning.kind)
        for spellings, meaning in meanings.items()
        for text in spellings.split()
    }


_LAB = _lab_symbols()

_AS_LABELS = "or set 'units: labels' to print units without converting them"
_AMBIGUOUS = {
    "ppt": ("parts per thousand or per trillion", "write g/kg or ng/kg"),
    "mil": ("a thousandth of an inch, a millilitre or an angle", "write in, µm, mL or mrad"),
    "ton": ("the metric, short or long ton", "write t, short_ton or long_ton"),
    "tons": ("the metric, short or long ton", "write t, short_ton or long_ton"),
    "MT": ("a metric ton or a megatesla", "write t for the metric ton"),
    "gal": ("the US or the imperial gallon", "write US_gallon or imperial_gallon"),
    "gallon": ("the US or the imperial gallon", "write US_gallon or imperial_gallon"),
    "gallons": ("the US or the imperial gallon", "write US_gallon or imperial_gallon"),
    "gr": ("a gram or a grain", "write g or grain"),
    "dBm": ("a level or a power", f"write dB or mW, {_AS_LABELS}"),
    "psig": ("a difference or an offset scale", "write psi, and add the ambient pressure"),
    "barg": ("a difference or an offset scale", "write bar, and add the ambient pressure"),
}


@cache
def symbol(text: str) -> Symbol | None:
    """The unit that `text` names, or None."""
    if text in _AMBIGUOUS:
        meanings, fix = _AMBIGUOUS[text]
        raise Refusal("ambiguous-unit", f"the unit {quoted(text)} could mean {meanings}", fix)
    if text in _LAB:
        return _LAB[text]
    if text in _PINT_ALIASES or text in _PINT_PLAIN:
        return _from_pint(text, _PINT_ALIASES.get(text, text), 1)
    for prefix, scale in {"": 1.0, **PREFIXES}.items():
        stem = text[len(prefix) :] if text.startswith(prefix) else ""
        if stem in SI:
            return Symbol(text, tidy(scale * SI[stem][0]), SI[stem][1])
        if stem in _PINT_PREFIXED:
            return _from_pint(text, stem, scale)
    return _by_whole_name(text) if len(text) >= 5 and text.isidentifier() else None


def unknown(text: str) -> Refusal:
    prefixed = [prefix + stem for stem in SI for prefix in ("", "m", "k", "µ", "n", "c", "M")]
    known = [*prefixed, "kHz", "MHz", *sorted(_PINT_PLAIN | _PINT_PREFIXED), *_LAB]
    recased = [word for word in known if word.casefold() == text.casefold()]
    near = " or ".join(recased[:2]) or closest(text, [*reversed(known), "meter", "liter", "second"])
    fix = f"use a symbol such as mg, mL or kPa, {_AS_LABELS}"
    fix = f"did you mean {near}? If not, {fix}" if near else fix
    return Refusal("unknown-unit", f"{quoted(text)} is not a known unit", fix)


def tidy(factor: float) -> float:
    """Remove binary noise from a factor that is a short decimal, such as 1000.0000000000001."""
    short = float(f"{factor:.11e}")
    return short if math.isclose(short, factor, rel_tol=4e-15) else factor


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _by_whole_name(text: str) -> Symbol | None:
    spelt = text.lower().replace("metre", "meter").replace("litre", "liter")
    for prefix, name, suffix in _registry().parse_unit_name(spelt):
        is_plain = not any(word in name for word in ("constant", "deci", "degree", "neper", "octa"))
        is_counted = name in ("turn", "revolutions_per_minute", "revolutions_per_second")
        if spelt.removesuffix("s") == (prefix + name + suffix).removesuffix("s") and is_plain:
            return None if is_counted or name == "decade" else _from_pint(text, prefix + name, 1)
    return None


def _from_pint(text: str, name: str, scale: float) -> Symbol:
    base = _registry().Quantity(1.0, name).to_base_units()
    powers = tuple(
        sorted(
            (key.strip("[]"), Fraction(power).limit_denominator(100))
            for key, power in base.dimensionality.items()
        )
    )
    kind: Kind = "angle" if str(base.units) == "radian" else ""
    if name.lower().endswith(("hz", "hertz")):
        kind = "turns"
    return Symbol(text, tidy(scale * float(base.magnitude)), powers, kind=kind)
