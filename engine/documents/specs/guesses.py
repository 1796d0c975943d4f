"""What a person probably meant by a key or a keyword that the format does not have."""

from collections.abc import Collection, Iterator
from typing import Any

from engine.support.problems import closest, listing

_KEYS = {
    "measurands": "measurand output outputs result results model equations equation",
    "inputs": "variables quantities parameters sources",
    "intermediates": "derived",
    "imports": "include includes",
    "monte_carlo": "mc mcm montecarlo simulation",
    "title": "name",
    "description": "desc note notes comment comments label source",
    "equation": "formula expression expr model eq function",
    "value": "mean estimate nominal nom val valor",
    "unit": "units unidade",
    "u": "uncertainty unc std stdev sigma sd standard_uncertainty std_uncertainty incerteza",
    "U": "expanded expanded_uncertainty",
    "k": "coverage_factor",
    "probability": "p confidence conf level coverage confidence_level coverage_probability",
    "half_width": "a tolerance semi_width halfwidth accuracy",
    "limits": "range bounds interval",
    "dof": "df degf v degrees_of_freedom dofs",
    "distribution": "dist pdf shape",
    "readings": "data values observations measurements samples replicates",
    "components": "uncertainties sources",
    "trials": "n m samples draws iterations runs",
    "between": "inputs variables pair",
    "r": "rho correlation coefficient value",
    "upper": "max maximum high usl",
    "lower": "min minimum low lsl",
    "sd": "sigma std s u",
    "degree": "order",
    "file": "path csv",
    "conformity": "tolerance specification limits",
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


def meant_key(key: str, known: Collection[str]) -> str | None:
    spelt = key.casefold().replace("-", "_").replace(" ", "_")
    guesses = (name for name, words in _KEYS.items() if name in known and spelt in words.split())
    return next(guesses, None) or closest(spelt, [name for name in known if len(name) > 1])


def keyword_guess(word: str, known: Collection[str]) -> str | None:
    return next((name for name in known if word in _KEYWORDS.get(name, "").split()), None)


def key_fix(key: str, near: str | None, known: Collection[str], schema: dict[str, Any]) -> str:
    if near == "u" and "U" in known:
        return "did you mean u (standard) or U with k (expanded)?"
    if near and near != key and near.casefold() == key.casefold():
        return f"did you mean {near}? u is a standard uncertainty, and U an expanded one"
    homes = list(dict.fromkeys(_homes(key, schema, "the top level, with no indentation")))
    if homes and not near:
        return f"it belongs under {listing(homes, 'or')}: check the indentation"
    return f"did you mean {near}?" if near else f"the keys here are {listing(known, 'and', 30)}"


def _homes(key: str, schema: Any, place: str) -> Iterator[str]:
    if not isinstance(schema, dict):
        return
    for name, part in schema.get("properties", {}).items():
        if name == key:
            yield place
        yield from _homes(key, part, f"'{name}'")
    yield from _homes(key, schema.get("additionalProperties"), f"a name in {place}")
    yield from _homes(key, schema.get("items"), f"an item of {place}")
