"""What a person probably meant by a key or a keyword that the format does not have."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from engine.notation.grammar.unit_lexer import known_unit
from engine.support.problems import closest, is_one_slip, listing

_KEYS = {
    "measurands": "measurand output outputs result results model equations equation formula",
    "inputs": "variables quantities parameters sources",
    "intermediates": "derived",
    "imports": "include includes",
    "monte_carlo": "mc mcm montecarlo simulation",
    "title": "name",
    "description": "desc note notes comment comments label source",
    "equation": "formula expression expr model eq function",
    "value": "mean estimate nominal nom val valor reading values",
    "unit": "units unidade",
    "k": "coverage_factor",
    "probability": "p confidence conf level coverage confidence_level coverage_probability",
    "n": "count repeats replicates n_readings",
    "tolerance": "mpe tol",
    "limits": "range bounds interval",
    "dof": "df degf v degrees_of_freedom dofs",
    "distribution": "dist pdf shape",
    "readings": "data values observations measurements samples replicates",
    "components": "uncertainties sources",
    "trials": "n m samples draws iterations runs",
    "between": "inputs variables pair",
    "r": "rho correlation coefficient value",
    "upper": "max maximum high usl upper_limit limit",
    "lower": "min minimum low lsl lower_limit limit",
    "sd": "sigma std s u",
    "degree": "order",
    "x": "concentration concentrations conc standards levels",
    "y": "absorbance absorbances area areas signal signals response responses",
    "responses": "response y absorbance area signal sample",
    "x_unit": "unit units",
    "y_unit": "unit units",
    "nominal": "target",
    "file": "path csv",
    "conformity": "tolerance specification spec limits decision",
    "of": "args arguments parameters params inputs variables",
    "rule": "decision_rule decision",
}
# Words for an uncertainty, and the statements that each may mean.
_STATEMENTS = {
    "uncertainty unc uncert error err incerteza plus_minus pm ± delta": ("u", "U", "half_width"),
    "sigma σ std stdev stddev std_dev sd standard_deviation": ("u",),
    "standard_uncertainty std_uncertainty u_std uc u_c": ("u",),
    "expanded expanded_uncertainty u_exp u95 u_95": ("U",),
    "a tolerance tol semi_width mpe": ("half_width",),
    "accuracy spec specification": ("half_width", "U"),
    "readability step lsd digit division increment": ("resolution",),
}
_RELATIVE = re.compile(r"(?:rel|relative)_(.+)|(.+?)(?:_?rel|_relative|_r)")
_IN_PER_CENT = re.compile(r"_?\(?(%|percent|pct)\)?$|^%_?")
_LETTERS = re.compile("[a-z][a-z_]*")
_WITH_UNIT = re.compile(r"(.+?)(?: ?\((.+)\)| ?\[(.+)\]|_in_(.+)|[ _/](\S+)|(%))")
_PER_CENT_WORDS = ("pct", "percent", "perc", "pc")
_SHORTEST_SURE = 4  # letters of a key; a slip in a shorter one may as well be another key
_PAGES = {
    **dict.fromkeys(("instruments", "points", "certificate", "compare_with"), "certificates"),
    **dict.fromkeys(("groups", "duplicates", "bias"), "precision"),
    "conformity": "conformity",
    "functions": "formulas",
    "calibrations": "calibration",
    "comparisons": "comparisons",
    "readings": "data-files",
    "expect": "ci",
}
_KEYWORDS = {
    "normal": "gaussian gauss",
    "t": "student student-t students-t student's-t t-student",
    "rectangular": "rect square flat",
    "non-binary": "ilac ilac-g8",
    "simple": "shared-risk simple-acceptance",
    "nearest": "round half-up",
    "up": "ceil ceiling",
    "replicates": "1/s^2 1/s2 1/sd^2 1/variance",
    "adaptive": "auto",
}


def _spelt(key: str) -> str:
    return re.sub("[- .]", "_", key.strip().casefold())


def synonyms(key: str, known: Collection[str]) -> list[str]:
    return [name for name, words in _KEYS.items() if name in known and _spelt(key) in words.split()]


def only_slip(key: str, known: Collection[str]) -> str | None:
    """The key that this one is a misspelling of, if it can be no other."""
    spelt = _spelt(key)
    if not _is_word(key, known):
        return None
    near = [own for own in known if spelt == own.casefold() or is_one_slip(spelt, own.casefold())]
    return near[0] if len(near) == 1 and len(near[0]) >= _SHORTEST_SURE else None


def _is_word(key: str, known: Collection[str]) -> bool:
    """A digit, a sign or a unit, as in 2u, -correction or valueK, is no slip."""
    word, unit = without_unit(key, known)
    return bool(_LETTERS.fullmatch(_spelt(key))) and not (unit and word in known)


def without_unit(key: str, known: Collection[str] = ()) -> tuple[str, str]:
    """Splits a key such as u_mg, `correction (mg)` or tolerance%. The unit may be empty.

    After one of the `known` keys it needs no gap, unless it may be a plural or a doubled letter.
    """
    for own in (own for own in known if key.startswith(own) and key not in known):
        unit = key[len(own) :]
        if (
            unit.isalpha()
            and unit not in ("s", own[-1])
            and (own[1:] or not unit.islower())
            and known_unit(unit)
        ):
            return own, unit
    for start in range(len(key)):
        if found := _WITH_UNIT.fullmatch(key, start):
            unit = next(own for own in found.groups()[1:] if own)
            unit = "%" if unit.lower() in _PER_CENT_WORDS else unit
            if known_unit(unit):
                return key[: found.end(1)], unit
    return key, ""


def stated_as(key: str) -> tuple[tuple[str, ...], str]:
    """The statements that a word for an uncertainty may mean, and the form of its number.

    The form is "share", "per cent", "variance", "full", "of the mean", or empty.
    """
    word, marks = _IN_PER_CENT.subn("", _spelt(key))
    form = "per cent" if marks else ""
    if word in ("variance", "var"):
        return ("u",), "variance"
    if word in ("se", "sem", "standard_error"):
        return ("u",), form or "of the mean"
    if re.fullmatch("2_?(u|s|sd|sigma|σ)", word):
        return ("U",), form
    if word in ("full_width", "width"):
        return ("half_width",), "full"
    if word in ("rsd", "cv", "ur"):
        return ("U",) if key == "Ur" else ("u",), form or "share"
    if relative := _RELATIVE.fullmatch(word):
        word, form = relative[1] or relative[2], form or "share"
    if word == "u" and form:
        return ("U",) if "U" in key else ("u",), form
    return next((own for words, own in _STATEMENTS.items() if word in words.split()), ()), form


def meant_key(key: str, known: Collection[str]) -> str | None:
    near = only_slip(key, known) or next(iter(synonyms(key, known)), None)
    return near or next(iter(near_keys(key, known)), None)


def near_keys(key: str, known: Collection[str]) -> list[str]:
    """What it may be a slip for. A word more or another word, as in no_intercept, is no slip."""
    spelt = _spelt(key)

    def is_near(own: str) -> bool:
        is_alike = spelt[0] == own[0] and spelt.count("_") == own.count("_") and own not in spelt
        return is_one_slip(spelt, own) or (is_alike and closest(spelt, [own], 0.8) is not None)

    is_word = len(spelt) > 1 and _is_word(key, known)
    return [own for own in known if is_word and is_near(own.casefold())]


def keyword_guess(word: str, known: Collection[str]) -> str | None:
    return next((name for name in known if word in _KEYWORDS.get(name, "").split()), None)


def page_under(key: str, page: str) -> str:
    """The manual's page for what stands under a key, given the page for the key's own mapping."""
    return _PAGES.get(key, page)


def with_page(fix: str, page: str) -> str:
    return f"{fix} (see docs/{page}.md)"


def key_fix(key: str, known: Collection[str], schema: dict[str, Any]) -> str:
    statements, form = stated_as(key)
    if statements and "half_width" in known and not only_slip(key, known):
        words = {
            "u": "u for a standard uncertainty",
            "U": "U with k for an expanded uncertainty",
            "half_width": "half_width for a tolerance",
            "resolution": "resolution",
        }
        hints = {"variance": ", as the root of this", "full": ", as half of this"}
        hint = (hints | dict.fromkeys(("share", "per cent"), ", as in '2 % of value'")).get(
            form, ""
        )
        return f"write {listing((words[own] for own in statements), 'or')}{hint}"
    homes = list(dict.fromkeys(_homes(key, schema, "the top level, with no indentation")))
    if homes and not (only_slip(key, known) or synonyms(key, known)):
        return f"it belongs under {listing(homes[:3], 'or')}"
    if near := meant_key(key, known):
        return f"did you mean {listing(dict.fromkeys([near, *synonyms(key, known)]), 'or')}?"
    if "components" in known and "value" in known:
        return "another effect goes under 'components', and a remark under 'description'"
    return f"this takes keys such as {listing(list(known)[:5], 'and')}"


def every_key(schema: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    if isinstance(schema, dict):
        for name, part in schema.get("properties", {}).items():
            yield name, part
            yield from every_key(part)
        for inner in ("additionalProperties", "items"):
            yield from every_key(schema.get(inner))


def _homes(key: str, schema: Any, place: str) -> Iterator[str]:
    if not isinstance(schema, dict):
        return
    for name, part in schema.get("properties", {}).items():
        if name == key:
            yield place
        yield from _homes(key, part, f"'{name}'")
    yield from _homes(key, schema.get("additionalProperties"), f"a name in {place}")
    yield from _homes(key, schema.get("items"), f"an item of {place}")
