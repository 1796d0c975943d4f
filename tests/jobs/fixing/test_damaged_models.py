"""The shipped models, damaged as newcomers damage a spec, and every fix followed."""

import os
import random
import re
import shutil
from pathlib import Path

import pytest
from pytest import approx

import engine
from jobs.fixing.following import followed, numbers
from support import ROOT

_NUMBER = r"[0-9]+\.[0-9]+"


def _slip(word, chance):
    at = chance.randrange(1, len(word) - 2)
    slips = [word[:at] + word[at + 1 :], word[:at] + word[at] + word[at:]]
    return chance.choice([*slips, word[:at] + word[at + 1] + word[at] + word[at + 2 :]])


def _one_of(*texts):
    return lambda old, chance: chance.choice(texts)


def _without_ends(old, chance):
    return old[1:-1]


def _plus_minus(old, chance):
    (value, size), unit = re.findall(_NUMBER, old), "".join(re.findall(r"unit: (\w+)", old))
    return f"{value} {unit} ± {size} {unit}"


_KEYS = "value|equation|half_width|readings|inputs|distribution|measurands|components|resolution"
# Each has a pattern, whose first group is replaced, and what replaces it.
DAMAGES = {
    "no quotes around %": (r'unit: ("%")', _one_of("%")),
    "no quotes in { }": (r'[{,] ?(?:equation|u|half_width|U): ("[^"]*[,\[][^"]*")', _without_ends),
    "a colon in a title": (r"(?m)^title: \w+( )", _one_of(": ")),
    "no space after a colon": (rf"[{{,] ?(?:value|u|k|half_width)(: ){_NUMBER}", _one_of(":")),
    "no comma": (rf"\{{value: {_NUMBER}(,) \w+:", _one_of("")),
    "no closing bracket": (r"(?m)^ +\w+: \{[^{}\n#]*(\})$", _one_of("")),
    "a decimal comma": (r"[{,] ?(?:value|u|U|half_width): [0-9]+(\.)[0-9]+[,}]", _one_of(",")),
    "a line out of step": (r"(?m)^    \w+: [^\n]+\n( )   (?:unit|u|value): ", _one_of("")),
    "a misspelt key": (rf"(?m)(?:^ *|[{{,] ?)({_KEYS}):", _slip),
    "a misspelt keyword": (r"(?:distribution|rule): ([a-z-]{6,})", _slip),
    "a misspelt name": (r"equation: [^\n,]*?\b([a-zA-Z]\w{3,})\b(?![(.\]:])", _slip),
    "a synonym of u": (rf"[{{, ](u): {_NUMBER}", _one_of("sigma", "uncertainty", "std", "error")),
    "a synonym of half_width": (
        r"[{, ](half_width):",
        _one_of("tolerance", "uncertainty", "accuracy"),
    ),
    "a synonym of U": (r"[{, ](U): [^\n]*k:", _one_of("uncertainty", "expanded")),
    "an RSD": (r"[{, ](u: [0-9.]+ %)[,}\n]", lambda old, _: f"RSD: {old[3:-2]}"),
    "no k": (r"U: [^,\n]+(, k: 2)[,}]", _one_of("")),
    "no value of zero": (r"(?m)^(    value: 0\n)", _one_of("")),
    "no unit": (r"(?m)^  \w+: \{[^\n]*(, unit: (?:mg|mL|V|mA|g/mL))[,}]", _one_of("")),
    "a bare ±": (
        rf"(?m)^  \w+: (\{{value: {_NUMBER}, (?:u|half_width): {_NUMBER}(?:, unit: \w+)?\}})",
        _plus_minus,
    ),
    "no brackets around a list": (r"(?m)^ +readings: (\[[0-9., ]+\])$", _without_ends),
    "a mapping for a list": (
        r"(?m)components:\n((?: +- \{name: [\w ]+, [^\n]*\}\n)+)(?! +- )",
        lambda old, _: re.sub(r"- \{name: ([\w ]+), ", r"\1: {", old),
    ),
}
_MODELS = sorted((ROOT / "models").glob("*.yaml"))
_EACH = int(os.environ.get("FUZZ", "0")) // 100 or 4


def _places(pattern):
    for model in _MODELS:
        text = model.read_text(encoding="utf-8")
        body = text.split("\nexpect:")[0]
        for found in re.finditer(pattern, body):
            line = text[text.rfind("\n", 0, found.start(1)) + 1 : found.start(1)]
            if "#" not in line and "description:" not in line:
                yield model, text, found


@pytest.mark.parametrize("damage", DAMAGES)
def test_every_fix_ends_its_problem_and_one_restores_the_result(damage):
    shutil.copytree(
        ROOT / "models", ".", dirs_exist_ok=True, ignore=shutil.ignore_patterns("published")
    )
    (pattern, damaged), chance = DAMAGES[damage], random.Random(damage)
    places, tried = list(_places(pattern)), 0
    chance.shuffle(places)
    for model, text, found in places:
        path = Path(model.name)
        new = text[: found.start(1)] + damaged(found[1], chance) + text[found.end(1) :]
        path.write_text(new, encoding="utf-8")
        errors = [
            problem
            for problem in engine.validate(path)
            if problem.code != "unmet-expectation" and problem.severity == "error"
        ]
        if errors:
            original = approx(numbers(engine.evaluate(model, monte_carlo=False)), rel=1e-9)
            assert _is_restored(path, errors, original), (model.name, found[0], errors)
            tried += 1
        path.write_text(text, encoding="utf-8")
        if tried == _EACH:
            break
    assert tried


def _is_restored(path, errors, original):
    is_restored = False
    for problem in errors:
        for fix in problem.fixes:
            problems, result = followed(fix, path)
            assert (problem.code, problem.line, problem.message) not in [
                (p.code, p.line, p.message) for p in problems
            ]
            assert (result is None) == (fix.result is None)
            is_original = result is not None and numbers(result) == original
            assert is_original or not fix.safe
            is_restored |= is_original
    return is_restored
