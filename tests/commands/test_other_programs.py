"""What GitHub and editors need of our output."""

import json
from pathlib import Path

import jsonschema
import pytest

from support import evaluate, spec_of, write_json


def test_sarif_has_what_code_scanning_needs(cli, monkeypatch):
    Path(".git").mkdir()
    Path("methods").mkdir()
    monkeypatch.chdir("methods")
    name = Path(write_json(spec_of("z", x=(1, 1)))).name
    log = json.loads(cli("validate", name, "--format", "sarif").out)
    (run,) = log["runs"]
    assert "sarif-2.1.0" in log["$schema"]
    for key in ("shortDescription", "fullDescription", "help"):
        assert all(rule[key]["text"] for rule in run["tool"]["driver"]["rules"])
    place = run["results"][0]["locations"][0]["physicalLocation"]
    assert place["artifactLocation"]["uri"] == f"methods/{name}"


def test_more_problems_than_github_shows(cli, monkeypatch):
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary.md")
    spec = write_json(spec_of("x0", **{f"x{i}": (1, 1) for i in range(13)}))
    assert cli("validate", spec, "--format", "github").out.startswith("::notice")
    assert Path("summary.md").read_text().count("unused-input") == 12


def test_the_editor_accepts_what_the_engine_does(cli):
    schema = json.loads(cli("schema", "spec").out)
    x = {"Value": 1, "half_width": 1, "distribution": "U shaped", "type": "b"}
    assert evaluate(spec_of("x", x=x)).warnings == []
    jsonschema.validate(spec_of("x", x=x), schema)
    for slip in ({"distribution": "round"}, {"colour": 1}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(spec_of("x", x=x | slip), schema)
