"""What each unit symbol means.

Pint knows so many symbols that most typing slips spell one (`k` is Boltzmann's constant, and `mPas`
is millipascals), so it is asked only about listed symbols and whole names. The SI's own symbols are
tabulated here, and tested against Pint, because loading Pint would double the time to start.
"""

import math
import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any, Literal

from engine.support.fixes import spelling
from engine.support.problems import Refusal, listing, quoted

Dimension = tuple[tuple[str, Fraction], ...]
Kind = Literal["", "angle", "turns", "cycles", "difference", "absolute", "label"]
Share = Literal["", "mass", "volume", "amount"]


@dataclass(frozen=True)
class Zero:
    """Where a scale with an arbitrary zero starts."""

    offset: float  # The distance of the zero from `reference`, in SI units or dB.
    reference: Dimension  # Two scales convert into each other only if they share this.
    step: str  # The unit of a difference on the scale.
    # Whether the unit is spelt with a space, as in `dB µV`. Stored specs use that spelling for
    # corrections as well as for levels.
    is_loose: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Symbol:
    """One unit. Two spellings of the same unit are equal."""

    text: str = field(compare=False)
    factor: float  # The unit's size in SI base units.
    dimension: Dimension = ()
    zero: Zero | None = None
    kind: Kind = ""
    share: Share = field(default="", compare=False)  # What a fraction is of, if the symbol says so.


def dimension(**exponents: int) -> Dimension:
    return tuple(sorted((name, Fraction(power)) for name, power in exponents.items()))


TEMPERATURE, DECIBELS = dimension(temperature=1), dimension(dB=1)
ABSOLUTE_ZERO = Zero(0.0, TEMPERATURE, "K")

PREFIXES = {
    "a": 1e-18, "f": 1e-15, "p": 1e-12, "n": 1e-9, "μ": 1e-6, "µ": 1e-6, "u": 1e-6, "m": 1e-3,
    "c": 1e-2, "d": 0.1, "da": 10.0, "h": 100.0, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12,
}  # fmt: skip

_OHM = dimension(mass=1, length=2, time=-3, current=-2)
PRESSURE = dimension(mass=1, length=-1, time=-2)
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
    "Pa": (1, PRESSURE),
    "bar": (1e5, PRESSURE),
    "J": (1, dimension(mass=1, length=2, time=-2)),
    "W": (1, dimension(mass=1, length=2, time=-3)),
    "V": (1, dimension(mass=1, length=2, time=-3, current=-1)),
    "ohm": (1, _OHM),
    "Ohm": (1, _OHM),
    "Ω": (1, _OHM),
}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_PINT_PREFIXED = _words(
    "Hz C F H S T Wb Bq Gy Sv Ci lm lx cd kat eV cal Wh Ah VA M Da St rad lux mHg"
)
_PINT_PLAIN = _words(
    "min h hr sec d day week yr year t in ft yd mi lb oz lbf kgf gf dyn erg psi ksi atm torr mmHg "
    "inHg mmH2O cmH2O inH2O cP Btu BTU hp ha sr Å cc inch foot feet gram hour mole volt watt acre "
    "knot mph gray thou mile yard dyne slug ftH2O"
)
_PINT_ALIASES = {
    "bbl": "oil_barrel",  # Pint's own bbl holds 31.5 gallons, not the industry's 42
    "bbls": "oil_barrel",
    "kbbl": "1000 * oil_barrel",
    "MMbbl": "1e6 * oil_barrel",
    "MMBtu": "1e6 * Btu",
    "MMBTU": "1e6 * Btu",
    "mH2O": "meter_H2O",
    "lbs": "pound",
    "a": "year",
    "µin": "microinch",
    "μin": "microinch",
    "uin": "microinch",
    "US_gallon": "US_liquid_gallon",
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
    "mU": "millienzyme_unit",
    "kU": "kiloenzyme_unit",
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
    celsius = Zero(273.15, TEMPERATURE, "delta_degC")
    fahrenheit = Zero(459.67 * 5 / 9, TEMPERATURE, "delta_degF")
    meanings = {
        "% percent %RH %rh": Symbol("", 1e-2),
        "wt% %mass": Symbol("", 1e-2, share="mass"),
        "vol% %vol": Symbol("", 1e-2, share="volume"),
        "mol% at% %mol": Symbol("", 1e-2, share="amount"),
        "‰ permille": Symbol("", 1e-3),
        "pH AU Abs arb_unit": Symbol("", 1, kind="label"),
        "count counts": Symbol("", 1, kind="label"),
        "mAU": Symbol("", 1e-3, kind="label"),
        "cps": Symbol("", 1, rate),
        "cpm": Symbol("", 1 / 60, rate),
        "rev revs turn turns revolution revolutions": Symbol("", 1, kind="turns"),
        "rpm revolutions_per_minute": Symbol("", 1 / 60, rate, kind="turns"),
        "rps revolutions_per_second": Symbol("", 1, rate, kind="turns"),
        "rad radian radians": Symbol("", 1, kind="angle"),
        "deg ° degree degrees": Symbol("", math.pi / 180, kind="angle"),
        "arcmin ′": Symbol("", math.pi / 10_800, kind="angle"),
        "arcsec ″": Symbol("", math.pi / 648_000, kind="angle"),
        "gon": Symbol("", math.pi / 200, kind="angle"),
        "°C degC celsius Celsius degree_Celsius centigrade": Symbol("", 1, TEMPERATURE, celsius),
        "°F degF fahrenheit Fahrenheit degree_Fahrenheit": Symbol(
            "", 5 / 9, TEMPERATURE, fahrenheit
        ),
        "m°C mdegC": Symbol("", 1e-3, TEMPERATURE, replace(celsius, step="mK")),
        "°R degR degree_Rankine": Symbol("", 5 / 9, TEMPERATURE),
        "delta_degC Δ°C delta_degree_Celsius": Symbol("", 1, TEMPERATURE, kind="difference"),
        "delta_degF Δ°F delta_degree_Fahrenheit": Symbol("", 5 / 9, TEMPERATURE, kind="difference"),
        "dB dBi dBc decibel": Symbol("", 1, DECIBELS),
    }
    for name, size in (("ppm", 1e-6), ("ppb", 1e-9)):
        meanings[name] = Symbol("", size)
        meanings[f"{name}v"] = Symbol("", size, share="volume")
        meanings[f"{name}w"] = Symbol("", size, share="mass")
    # These convert into nothing else, so each is a dimension of its own.
    for name in ("CFU", "NTU", "IU", "eq"):
        for prefix in ("", *"mµμuk") if name in ("IU", "eq") else ("",):
            size = PREFIXES.get(prefix, 1.0)
            meanings[prefix + name] = Symbol("", size, dimension(**{name: 1}))
    meanings["mEq"] = meanings["meq"]
    shown = {"%mass": "%", "%vol": "%", "%mol": "%", "arb_unit": "a.u."}
    return {
        text: replace(meaning, text=shown.get(text, text))
        for spellings, meaning in meanings.items()
        for text in spellings.split()
    }


_LAB = _lab_symbols()

# Each key is a symbol, or a name that Pint resolves.
_AMBIGUOUS = {
    "ppt": ("parts per thousand or per trillion", ("g/kg", "ng/kg")),
    "mil": ("a thousandth of an inch, a millilitre or an angle", ("thou", "mL", "mrad")),
    "ton": ("the metric, short or long ton", ("t", "short_ton", "long_ton")),
    "MT": ("a metric ton or a megatesla", ("t", "megatesla")),
    "gallon": ("the US or the imperial gallon", ("US_gallon", "imperial_gallon")),
    "gr": ("a gram or a grain", ("g", "grain")),
    "Mbbl": ("a thousand or a million barrels", ("kbbl", "MMbbl")),
    "MBtu": ("a thousand or a million Btu", ("1000 Btu", "MMBtu")),
}
_AMBIGUOUS |= {"gal": _AMBIGUOUS["gallon"], "tons": _AMBIGUOUS["ton"], "mils": _AMBIGUOUS["mil"]}
_GAUGED = re.compile(r"(psi|ksi|[mk]?bar|[hkM]?Pa)([ag])")
_LEVEL = re.compile(r"dB ?(\()?([pnµμumk]?)(W|V|A|1)(/m)?(?(1)\))")


@cache
def symbol(text: str) -> Symbol | None:
    """The unit that `text` names, or None."""
    _refuse_ambiguous(text, text)
    if text in _LAB:
        return _LAB[text]
    if text in _PINT_ALIASES or text in _PINT_PLAIN:
        return _from_pint(text, _PINT_ALIASES.get(text, text), 1)
    if (gauged := _GAUGED.fullmatch(text)) and (plain := symbol(gauged[1])):
        if gauged[2] == "a":
            return replace(plain, text=text, kind="absolute")
        return replace(plain, text=text, zero=Zero(0.0, dimension(atmosphere=1), gauged[1]))
    for prefix, scale in {"": 1.0, **PREFIXES}.items():
        stem = text[len(prefix) :] if text.startswith(prefix) else ""
        if stem in SI:
            return Symbol(text, tidy(scale * SI[stem][0]), SI[stem][1])
        if stem in _PINT_PREFIXED:
            return _from_pint(text, "meter_Hg" if stem == "mHg" else stem, scale)
    return _by_whole_name(text) if len(text) >= 5 and text.isidentifier() else None


def level(text: str) -> Symbol | None:
    """The unit of decibels above a reference that `text` names, or None.

    Examples are dBm, dBµV/m, and dB(1/m) for an antenna factor.
    """
    match = _LEVEL.fullmatch("dBmW" if text == "dBm" else text)
    if match is None or text in ("dBA", "dB(A)") or (match[3] == "1" and not match[4]):
        return None
    offset = (10 if match[3] == "W" else 20) * round(math.log10(PREFIXES.get(match[2], 1)))
    parts = {} if match[3] == "1" else {match[3]: 1}
    if match[4]:
        parts["length"] = -1
    return Symbol(text, 1, DECIBELS, Zero(offset, dimension(**parts), "dB", " " in text))


def listed_symbols() -> list[str]:
    stems = [*SI, *sorted(_PINT_PREFIXED)]
    prefixes = ("", "m", "k", "µ", "u", "n", "c", "h", "M")
    prefixed = [prefix + stem for stem in stems for prefix in prefixes]
    gauged = [name + end for name in ("psi", "bar", "kPa") for end in "ag"]
    return [*prefixed, *sorted(_PINT_PLAIN), *_PINT_ALIASES, *_LAB, *gauged]


def _refuse_ambiguous(name: str, text: str) -> None:
    if name in _AMBIGUOUS:
        meanings, units = _AMBIGUOUS[name]
        message, fix = (
            f"the unit {quoted(text)} could mean {meanings}",
            f"write {listing(units, 'or')}",
        )
        raise Refusal("ambiguous-unit", message, fix).offering(*spelling(text, *units))


def tidy(factor: float) -> float:
    """Remove binary noise from a factor that is a short decimal, such as 1000.0000000000001."""
    short = float(f"{factor:.11e}")
    return short if math.isclose(short, factor, rel_tol=4e-15) else factor


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _by_whole_name(text: str) -> Symbol | None:
    """The unit whose whole name is `text`, or None.

    Aliases and refusals apply to the name that Pint resolves, however `text` spells it.
    """
    written = text.replace("etre", "eter").replace("itre", "iter")
    for spelt in dict.fromkeys((written, written.lower().replace("tre", "ter"), written.lower())):
        for prefix, name, _ in _registry().parse_unit_name(spelt):
            # A name with _ in it is no slip, and may be an alias that says which ton it means.
            is_spelt_out = spelt.removesuffix("s") == (prefix + name).removesuffix("s")
            if "constant" in name or not (is_spelt_out or "_" in text):
                continue
            if is_spelt_out:
                _refuse_ambiguous(name, text)
            if name in _LAB and not prefix:
                return replace(_LAB[name], text=text)
            if not re.search("decibel|degree|neper|octave|decade|turn|revolution", name):
                is_barrel = name == "barrel"
                return _from_pint(text, prefix + ("oil_barrel" if is_barrel else name), 1)
    return None


def _from_pint(text: str, name: str, scale: float) -> Symbol:
    base = _registry().Quantity(name).to_base_units()
    powers = tuple(
        sorted(
            (key.strip("[]"), Fraction(power).limit_denominator(100))
            for key, power in base.dimensionality.items()
        )
    )
    kind: Kind = "angle" if str(base.units) == "radian" else ""
    if name.lower().endswith(("hz", "hertz")):
        kind = "cycles"
    return Symbol(text, tidy(scale * float(base.magnitude)), powers, kind=kind)
