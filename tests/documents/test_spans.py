"""Each part of a spec knows the stretch of text that it came from."""

import pytest

from engine.documents.specs.document import checked_document, read_nodes
from engine.notation.grammar import syntax
from engine.notation.grammar.parser import parse_printed

SPEC = """\
measurands:
  y: {}
inputs:
  a: {{value: 1.5, u: "2 %"}}   # a comment
  b:
    readings: [1, 2,
      3]
    unit: g

constants: {{c: 2}}
"""


def _text(source, span):
    lines = source.split("\n")[span.start[0] - 1 : span.end[0]]
    lines[-1] = lines[-1][: span.end[1] - 1]
    return " ".join("\n".join(lines)[span.start[1] - 1 :].split())


def test_the_spans_of_entries():
    source = SPEC.format("a")
    a, b = checked_document(read_nodes(source, "a.yaml", []), []).section("inputs").values()
    found = [_text(source, own.location.span) for own in (a, a["u"], b["readings"], b)]
    assert found == ['{value: 1.5, u: "2 %"}', '"2 %"', "[1, 2, 3]", "readings: [1, 2, 3] unit: g"]
    assert _text(source, b["unit"].key_location.span) == "unit"


@pytest.mark.parametrize("form", ["{} + {}", '"{} + {}"', ">\n    {} +\n    {}"])
def test_the_spans_of_an_equation(form):
    source = SPEC.format(form.format("(a - b )*2 [g]", "sqrt(-c^2)"))
    entry = checked_document(read_nodes(source, "a.yaml", []), [])["measurands"]["y"]
    nodes = syntax.walk(parse_printed(entry.written))
    assert [_text(source, entry.place_of(node).span) for node in nodes] == [
        "(a - b )*2 [g] + sqrt(-c^2)",
        *("(a - b )*2 [g]", "(a - b )", "a", "b", "2 [g]"),
        *("sqrt(-c^2)", "-c^2", "c^2", "c", "2"),
    ]
