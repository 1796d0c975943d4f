"""engine diff, --update-pins and --target."""

import contextlib
import json
import math
import shutil
import subprocess
from pathlib import Path

import pytest
from pytest import approx

from support import ROOT, evaluate, spec_of, write, write_json

LAB = "instruments: {b: {unit: g, correction: %s, components: [{name: c, u: %s}]}}\n"
SPEC = """imports: {lab: ../lab.yaml}
measurands:
  y: {equation: m + t, conformity: {upper: %s, rule: guarded-acceptance}}
inputs:
  m: {value: 10, instrument: lab.b}
  t: {value: 1, u: 0.01, unit: g}
"""


def _git(*arguments):
    who = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    return subprocess.run(["git", *who, *arguments], check=True, capture_output=True).stdout


@pytest.fixture
def lab():
    Path("methods").mkdir()
    write(LAB % (0, 0.1), "lab.yaml")
    for name, limit in (("a", 20), ("b", 11.3), ("gone", 20)):
        write(SPEC % limit, f"methods/{name}.yaml")
    _git("init")
    _git("add", ".")
    _git("commit", "-m", "Start")


def test_a_new_certificate_for_a_shared_balance(cli, lab):
    assert cli("diff", "--against", "HEAD", ".").out == "No result moved.\n"
    write(LAB % (0, 0.2), "lab.yaml")
    Path("methods/gone.yaml").unlink()
    write("measurands: {z: x}\ninputs: {x: 1.0(1)}", "methods/new.yaml")
    state = _git("status", "--porcelain"), Path(".git/index").read_bytes()
    found = json.loads(cli("diff", "--against", "HEAD", "methods", "--format", "json").out)
    assert [(c["spec"], c["new"]["decision"], c["inputs"]) for c in found["changes"]] == [
        ("b.yaml", "fail", ["m"]),
        ("a.yaml", "pass", ["m"]),
    ]
    assert found["changes"][0]["new"]["U"] == approx(1.959964 * math.hypot(0.2, 0.01))
    assert (found["added"], found["removed"]) == ([{"spec": "new.yaml"}], [{"spec": "gone.yaml"}])
    assert Path(".git/index").read_bytes() == state[1]
    assert _git("status", "--porcelain") == state[0]
    assert "PASS to FAIL" in cli("diff", "--against", "HEAD", "methods", "--format", "markdown").out


def test_a_correction_is_its_inputs_doing(cli, lab):
    write(LAB % (0.01, 0.1), "lab.yaml")
    assert "because  m\n" in cli("diff", "--against", "HEAD", "methods/a.yaml").out
    assert "does not know" in cli("diff", "--against=--all", "methods").err


def test_constants_and_points(cli):
    for name, c, points in (("old", 2, [1, 2]), ("new", 3, [1])):
        extra = {"constants": {"c": c}, "points": [{"x": x} for x in points]}
        write(json.dumps(spec_of("c*x", None, extra, x=(1, 0.1))), f"{name}.yaml")
    found = json.loads(cli("diff", "old.yaml", "new.yaml", "--format", "json").out)
    assert [(c["point"], c["inputs"]) for c in found["changes"]] == [("1", ["c"])]
    assert found["removed"] == [{"spec": "new.yaml", "point": "2"}]


def test_a_result_of_the_first_release_opens(cli):
    shutil.copytree(ROOT / "tests/contracts/format-1", "stored")
    assert cli("diff", "stored/result.json", "stored/spec.yaml").out == "No result moved.\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_new_pins_change_no_other_byte(cli, encoding):
    text = (
        "# Ação\r\nmeasurands: {y: x}\r\ninputs: {x: {value: 12.345, u: 0.00123}}\r\n"
        "expect:\r\n  y: {description: é, value: %s, u: '%s',  max_U: 1}   # mantém\r\n"
    )
    Path("s.yaml").write_bytes((text % ("9.8", "0,050")).encode(encoding))
    assert cli("validate", "s.yaml", "--update-pins").status == 0
    assert Path("s.yaml").read_bytes() == (text % ("12.3", "0,0012")).encode(encoding)


def test_what_new_pins_leave_alone(cli):
    pins = {"expect": {"y": {"max_U": 0.1}}}
    asked = spec_of(
        "9550*p/n", "N m", {"expect": {"y": {"value": 1}}}, p=(5, 1, "kW"), n=(9, 1, "1/min")
    )
    for spec, words in ((spec_of("x", None, pins, x=(1, 1)), "--target"), (asked, "open question")):
        before = Path(path := write_json(spec)).read_bytes()
        run = cli("validate", path, "--update-pins")
        assert (run.status, words in run.err, Path(path).read_bytes()) == (1, True, before)


def _needed(cli, spec, target):
    run = cli("evaluate", write_json(spec), "--target", target, "--format", "json")
    return json.loads(run.out)["measurands"]["y"]["target"]["needed"]


def test_a_target(cli):
    spec = spec_of("a*b", None, {"coverage": {"k": 2}}, a=(10, 0.3), b=(5, 0.05))
    assert _needed(cli, spec, "U(y)=4 %") == {"a": approx(math.sqrt(0.03)), "b": None}
    assert "not even if exact" in cli("evaluate", write_json(spec), "--target", "U(y)=2").out
    assert cli("evaluate", write_json(spec), "--target", "U(z)=2").status == 1


def test_a_target_allows_for_correlation_and_dof(cli):
    r = {"correlations": [{"between": ["a", "b"], "r": 1}], "coverage": {"k": 2}}
    assert _needed(cli, spec_of("a - b", None, r, a=(1, 3), b=(1, 1)), "U(y)=1")["a"] == approx(1.5)
    spec = spec_of("a + b", a={"value": 1, "u": 1, "dof": 3}, b=(1, 0.2))
    u = _needed(cli, spec, "U(y)=1.5")["a"]
    assert evaluate(spec, set={"u(a)": u}).measurands["y"].U <= 1.5 + 1e-9
    assert evaluate(spec, set={"u(a)": 1.001 * u}).measurands["y"].U > 1.5


def test_a_decision_in_capitals_is_rewritten_too(cli):
    rule = "conformity: {upper: 1, rule: simple}"
    text = f"measurands: {{y: {{equation: x, {rule}}}}}\ninputs: {{x: {{value: 2, u: 0.1}}}}\n"
    path = write(text + "expect: {y: {decision: PASS, dof: infinite}}\n")
    assert cli("validate", path, "--update-pins").status == 0
    assert "decision: fail," in path.read_text()


def test_a_change_of_an_instrument_is_traced_to_its_component(cli):
    for folder in ("old", "new"):
        with contextlib.chdir(write("", f"{folder}/notes.txt").parent):
            cli("init", "ash-in-flour")
    balance = Path("new/data/balance.yaml")
    balance.write_text(balance.read_text().replace("0.05 mg", "0.5 mg"))
    assert "m_dish (repeatability)" in cli("diff", "old", "new").out
    assert "specs that import it" in cli("diff", "old/data/balance.yaml", balance).err


def test_a_spec_with_an_error_hides_no_other_change(cli):
    for folder, value in (("old", 1), ("new", 2)):
        write(
            f"measurands: {{y: x}}\ninputs: {{x: {{value: {value}, u: 0.1}}}}", f"{folder}/a.yaml"
        )
        write("measurands: {y: x}", f"{folder}/b.yaml")
    run = cli("diff", "old", "new", "--format", "json")
    found = json.loads(run.out)
    assert (run.status, found["failed"], len(found["changes"])) == (1, [{"spec": "b.yaml"}], 1)
    assert "unknown-name" in run.err
