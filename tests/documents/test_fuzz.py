"""Our parsers give a result or a located problem, whatever the text. FUZZ=5000 runs longer."""

import json
import os
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.support.resources import STARTER
from support import spec_of, write

fuzz = settings(max_examples=int(os.environ.get("FUZZ", "150")))
NUMBERS = "0 1 2 -1 0.5 1,5 1e3 1e308 1e-320 100 1000"


def _texts(*vocabulary):
    words = [word for part in vocabulary for word in part.split()]
    return st.lists(st.sampled_from([*words, " "]) | st.characters(), max_size=9).map("".join)


def _holds(spec):
    try:
        result = engine.evaluate(spec)
    except engine.SpecError as error:
        problems = error.problems
        assert problems
    else:
        problems = result.warnings
        assert json.dumps(result.to_dict(), allow_nan=False)
        assert "\x1b" not in repr(result)
    assert all(problem.file and problem.message and problem.fix for problem in problems)


@fuzz
@given(
    _texts(
        NUMBERS,
        'x t m + - * / ^ ( ) , < = ² [degC] [%] [g] pi sqrt( ln( if( max( kelvin( number( "K"',
    )
)
def test_equations(text):
    _holds(spec_of(text, x=(0, 0.1), t=(20, 1, "degC"), m=(2, 0.1, "g")))


@fuzz
@given(_texts(NUMBERS, "% ppm of value + ± ( ) mg g V degC ×10^ e"))
def test_amounts(text):
    _holds(spec_of("x", x=(2, text, "g")))


@fuzz
@given(_texts(NUMBERS, "m g L K °C % psi mol meter / * ^ ** ( ) - ⁻¹ ³ . · 1/2"))
def test_units(text):
    _holds(spec_of("x*x", x=(2, 0.1, text)))


@fuzz
@given(
    st.lists(_texts(NUMBERS, 'm , ; " < . sep= m[g] #N/A \t'), max_size=6),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    st.sampled_from([{}, {"column": "m"}]),
)
def test_tables(lines, encoding, column):
    Path("t.csv").write_bytes("\n".join(lines).encode(encoding, "replace"))
    _holds(spec_of("x", x={"readings": {"file": "t.csv", **column}}))


@fuzz
@given(
    st.integers(0, 1200),
    st.integers(0, 12),
    _texts(NUMBERS, ": - { } [ ] , & * ? | > # ' \" <<: u k n"),
)
def test_specs(start, length, text):
    clean = STARTER.read_text(encoding="utf-8")
    edited = clean[:start] + text + clean[start + length :]
    _holds(write(edited.encode("utf-8", "replace").decode()))
