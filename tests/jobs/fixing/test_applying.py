"""engine validate --fix, and how fixes are shown."""

import io
import json
from pathlib import Path

import pytest

import engine
from engine.commands import terminal
from engine.jobs.fixing import offers
from support import write

SLIPS = (
    "# Ação\r\nmeasurands:\r\n  y: {{equation: {}, {}: a \u200bmass}}   # mantém\r\n"
    "inputs:\r\n  a: {{{}: 1, u: {}}}\r\n  b:\r\n    value: 2\r\n    unit: {}\r\n    u: 0.1"
)
WRONG = SLIPS.format("hypot(a, b)", "descripton", "valeu", "0,1", "%")
RIGHT = SLIPS.format('"hypot(a, b)"', "description", "value", "0.1", '"%"')
ASKED = "measurands: {y: V}\ninputs:\n  V: 5 mL ± 0.015 mL\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\n", "\r"])
def test_safe_fixes_change_no_other_byte(cli, encoding, line_end):
    wrong, right = (
        own.replace("\r\n", line_end).encode(encoding, "ignore") for own in (WRONG, RIGHT)
    )
    Path("s.yaml").write_bytes(wrong)
    assert cli("validate", "s.yaml", "--fix").status == 0
    assert Path("s.yaml").read_bytes() == right


def test_a_column_counts_invisible_characters_too():
    text = "measurands: {y: x}\ninputs: {x: {description: a\u200bb, valeu: 1, u: 1}}"
    (edit,) = engine.validate(write(text))[0].fixes[0].edits
    assert text.split("\n")[1][edit.start[1] - 1 : edit.end[1] - 1] == "valeu"


def test_a_new_line_ends_as_the_others_do():
    text = "measurands: {y: x}\r\ninputs:\r\n  x:\r\n    value: 1\r\n    U: 1  # cert\r\n"
    (edit,) = engine.validate(write(text))[0].fixes[0].edits
    assert (edit.start, edit.text) == ((5, 17), "\r\n    k: 2")


def test_without_a_terminal_no_meaning_is_picked(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("1\n"))
    path = write(ASKED)
    run = cli("validate", path, "--fix")
    assert (run.status, path.read_text(encoding="utf-8")) == (1, ASKED)
    assert "3. It is a tolerance (rectangular): y = (5.000 ± 0.017) mL" in run.err
    assert "3 +   V: 5 mL ± 0.015 mL (rectangular)" in run.err


@pytest.mark.parametrize(
    ("typed", "added"), [("3\n", " (rectangular)"), ("y\n9\n1\n", " (k = 2)"), ("\n", ""), ("", "")]
)
def test_at_a_terminal_the_user_picks(cli, monkeypatch, typed, added):
    monkeypatch.setattr(terminal, "is_interactive", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    path = write(ASKED)
    assert cli("validate", path, "--fix").status == (0 if added else 1)
    assert path.read_text(encoding="utf-8") == ASKED.rstrip() + added + "\n"


def test_a_file_that_changes_meanwhile_is_kept(cli, monkeypatch):
    path = write(ASKED)

    def choose(problem):
        write(ASKED + "# new\n")
        return problem.fixes[0]

    monkeypatch.setattr(terminal, "is_interactive", lambda: True)
    monkeypatch.setattr(terminal, "choose_fix", choose)
    assert "has changed meanwhile" in cli("validate", path, "--fix").err
    assert path.read_text(encoding="utf-8") == ASKED + "# new\n"


def test_an_imported_file_is_fixed_where_it_is(cli):
    lab = write("inputs: {m: {valeu: 1, u: 0.1}}", "lab/lab.yaml")
    path = write("imports: {lab: lab/lab.yaml}\nmeasurands: {y: lab.m}")
    assert cli("validate", path, "--fix").status == 0
    assert lab.read_text() == "inputs: {m: {value: 1, u: 0.1}}"


@pytest.mark.parametrize(
    "stated",
    [
        "{value: 1, u: 0.1, description: flask, dof 5}",
        "{value: 1, half_width: 0.1, description: flask, triangular}",
        "\n    value: 1\n    u: 0.1\n    description: flask dof: 5",
        "{value: 1,500, u: 0.1}",
        "{readings: [10,05, 10,12]}",
        "{value: 1, uu: 0.1}",
    ],
)
def test_what_has_another_meaning_is_not_safe(stated):
    (problem,) = engine.validate(write(f"measurands: {{y: x}}\ninputs:\n  x: {stated}"))
    assert problem.fixes
    assert not any(fix.safe for fix in problem.fixes)


def test_json_and_sarif_carry_the_edits(cli):
    path = write("measurands: {y: x}\ninputs: {x: {value: 1, u: 0.1, description: a, b}}")
    (problem,) = json.loads(cli("validate", path, "--format", "json").out)["problems"]
    edit = {"file": "spec.yaml", "start": [2, 45], "end": [2, 49], "text": '"a, b"'}
    fix = {"title": "Put it in quotes", "safe": True, "result": "y = 1.00 ± 0.20", "edits": [edit]}
    assert problem["fixes"] == [fix]
    (result,) = json.loads(cli("validate", path, "--format", "sarif").out)["runs"][0]["results"]
    assert result["message"]["text"].startswith("inside {{ }}")
    (replacement,) = result["fixes"][0]["artifactChanges"][0]["replacements"]
    region = {"startLine": 2, "startColumn": 45, "endLine": 2, "endColumn": 49}
    assert replacement == {"deletedRegion": region, "insertedContent": {"text": '"a, b"'}}


def test_an_error_of_the_api_has_its_fixes():
    with pytest.raises(engine.SpecError) as caught:
        engine.evaluate(write(ASKED))
    assert len(caught.value.problems[0].fixes) == 3
    assert engine.validate({"measurands": {"y": "V"}, "inputs": {"V": "5 ± 1"}})[0].fixes == []


@pytest.fixture
def trials(monkeypatch):
    count, outcome_of = [], offers.outcome_of
    monkeypatch.setattr(offers, "outcome_of", lambda *own: count.append(1) or outcome_of(*own))
    return count


def _many(key):
    inputs = "".join(f"  x{n}: {{value: 1, {key}: 0.1}}\n" for n in range(300))
    return write(f"measurands: {{y: {' + '.join(f'x{n}' for n in range(300))}}}\ninputs:\n{inputs}")


def test_a_spec_with_no_problem_is_not_read_again(cli, trials, power):
    assert cli("validate", power, "--fix").status == cli("evaluate", power).status == 0
    assert not trials


def test_the_trials_are_bounded_and_never_offer_only_some_meanings(trials):
    problems = engine.validate(_many("uncertainty"))
    assert (len(problems), {len(own.fixes) for own in problems}) == (300, {0, 3})
    assert len(trials) < 50


def test_hundreds_of_slips_are_fixed_together(cli, trials):
    assert cli("validate", _many("half_widht"), "--fix").status == 0
    assert len(trials) < 50


PINNED = "measurands: {y: 2*x, z: 2*x}\n"


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        ("inputs: {x: {value: &v 5.0, u: 1}}\nexpect: {y: {value: *v}}", "*v", "10.0"),
        ("inputs: {x: 5.0(1)}\nexpect: {y: {value: &v 5.0}, z: {value: *v}}", "&v 5.0", "&v 10.0"),
        (
            "inputs: {x: 5.0(1)}\nexpect: {y: {value: &v 5.0}, z: {u: *v}}",
            "5.0}, z: {u: *v",
            "10.0}, z: {u: 0.20",
        ),
        (
            "inputs: {x: 5.0(1)}\nexpect: {y: {U: &v 0.50}, z: {max_U: *v}}",
            "0.50}, z: {max_U: *v",
            "0.39}, z: {max_U: 0.50",
        ),
        ("expect: {y: {value: &v 5.0}}\ninputs: {x: {value: *v, u: 1}}", "", ""),
        ("inputs: {x: &x {value: 5.0, u: 1}}\nexpect: {y: *x}", "", ""),
        ("inputs: {x: &x {value: 5.0, u: 1}}\nexpect: {y: {<<: *x}}", "", ""),
    ],
)
def test_a_new_pin_never_changes_an_input(cli, text, old, new):
    path = write(PINNED + text)
    assert cli("validate", path, "--update-pins").status == (0 if old else 1)
    assert path.read_text() == PINNED + text.replace(old, new)


@pytest.mark.parametrize(
    "stated", ["{value:10.02, u:0.05}", "{value = 10.02, u = 0.05}", "{value: 10.02; u: 0.05}"]
)
def test_keys_that_are_joined_wrongly(cli, stated):
    path = write(f"measurands: {{y: m}}\ninputs:\n  m: {stated}")
    assert cli("validate", path, "--fix").status == 0
    assert path.read_text().endswith("m: {value: 10.02, u: 0.05}")
