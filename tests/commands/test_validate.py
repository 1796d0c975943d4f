import json
from pathlib import Path

import pytest

import engine
from support import write

BAD = "measurands: {y: x}\ninputs:\n  x: {value: 1, uu: 1}\n"


def test_all_problems_of_all_files(cli, power):
    write(BAD, "lab/a.yaml")
    write("measurands:\n\ty: [", "lab/deep/b.yml")
    write("on: push\njobs: {test: {steps: []}}\n", ".github/workflows/ci.yml")
    run = cli("validate", ".")
    assert run.status == 1
    assert [line.split(": ")[0] for line in run.err.splitlines() if "error[" in line] == [
        "lab/a.yaml:3:17",
        "lab/deep/b.yml:2:1",
    ]
    assert (
        run.out
        == "Skipped .github/workflows/ci.yml: not a spec\nChecked 3 specs: 2 errors, 0 warnings.\n"
    )


@pytest.mark.parametrize(
    "text", ["measurand: {y: x}", "title: half done\ninputs:\n", "", "Measurands = y"]
)
def test_a_broken_spec_is_never_skipped(cli, power, text):
    write(text)
    assert cli("validate", ".").status == 1


def test_finding_no_spec_fails(cli):
    run = cli("validate", ".")
    assert (run.status, "error[no-spec]" in run.err) == (1, True)


def test_strict_fails_on_a_warning(cli, power):
    write(power.read_text() + "constants: {g: 9.81}\n")
    assert [cli("validate", "spec.yaml", *flags).status for flags in ([], ["--strict"])] == [0, 1]


@pytest.mark.parametrize(
    ("pin", "is_met"),
    [
        ("value: 0.5000, u: 0.00049, k: 2.1, dof: 21, max_U: 0.3 %", True),
        ("u: 4.9e-4", True),
        ("u: 0.00050", False),
        ("u: 0.000490", False),
        ("max_U: 1 mW", False),
        ("dof: inf", False),
    ],
)
def test_pins_hold_to_the_last_digit_written(power, pin, is_met):
    problems = engine.validate(write(f"{power.read_text()}expect:\n  P: {{{pin}}}\n"))
    assert [(p.code, p.severity, p.line) for p in problems] == [
        ("unmet-expectation", "error", 7)
    ] * (not is_met)


def test_validation_finds_what_only_monte_carlo_would():
    spec = write("measurands: {y: ln(x)}\ninputs: {x: {value: 2, u: 1}}\nmonte_carlo:\n")
    assert "outside-domain" in [p.code for p in engine.validate(spec) if p.severity == "error"]


def test_json(cli):
    (problem,) = json.loads(cli("validate", write(BAD), "--format", "json").out)["problems"]
    assert (problem["file"], problem["line"], problem["column"], problem["code"]) == (
        "spec.yaml",
        3,
        17,
        "unknown-key",
    )


def test_github_annotations_cannot_be_forged(cli):
    spec = write('measurands: {y: "1"}\n"50%\\n::error::x\\e": 1\n', "a,b.yaml")
    (line,) = cli("validate", spec, "--format", "github").out.splitlines()
    assert line.startswith(
        "::error file=a%2Cb.yaml,line=2,col=1,title=unknown-key::'50%25\\n::error::x\\x1b'"
    )


def test_sarif(cli):
    log = json.loads(cli("validate", write(BAD, "my lab/a.yaml"), "--format", "sarif").out)
    (result,) = log["runs"][0]["results"]
    assert (log["version"], result["ruleId"], result["level"]) == ("2.1.0", "unknown-key", "error")
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my%20lab/a.yaml"},
        "region": {"startLine": 3, "startColumn": 17},
    }


def test_a_linked_folder_is_entered_once(cli):
    write(BAD, "elsewhere/a.yaml")
    Path("lab").mkdir()
    Path("lab/linked").symlink_to("../elsewhere")
    Path("lab/loop").symlink_to(".")
    assert cli("validate", "lab").out == "Checked 1 spec: 1 error, 0 warnings.\n"


def test_a_library_of_inputs_is_not_blamed_for_its_importer(cli):
    write("inputs: {x: {value: 1, u: 1}}", "library.yaml")
    write("imports: {lib: library.yaml}\nmeasurands: {y: lib.z}")
    assert cli("validate", ".").out == "Checked 2 specs: 1 error, 0 warnings.\n"
