import json
import re
from itertools import groupby
from pathlib import Path

import pytest

import engine
from engine.support.resources import shipped_models
from support import ROOT, write


def test_the_starter_evaluates_as_it_stands(cli):
    assert cli("init").status == 0
    assert engine.validate("model.yaml") == []
    schema = Path("model.yaml").read_text(encoding="utf-8").splitlines()[0].partition("$schema=")[2]
    assert json.loads(Path(schema).read_bytes()) == json.loads(cli("schema").out)


def test_every_model_is_copied_with_all_that_it_needs(cli):
    for name in sorted(shipped_models(), key=len):
        assert cli("init", name).status == 0
    assert cli("validate", ".").status == 0
    assert sorted(path.stem for path in Path().glob("*.yaml")) == list(shipped_models())


@pytest.mark.parametrize(
    ("arguments", "mine"),
    [([], "model.yaml"), (["sulfur-in-diesel"], "data/sulfur-full-range.csv"),
     (["hildebrand-method-2-chained"], "hildebrand-method-1.yaml")],
)  # fmt: skip
def test_init_overwrites_nothing(cli, arguments, mine):
    path = write("mine", mine)
    assert cli("init", *arguments).status == 1
    assert [(file, file.read_text()) for file in Path().rglob("*.*")] == [(path, "mine")]


@pytest.mark.parametrize("command", ["init", "evaluate"])
def test_a_misspelt_model(cli, command):
    assert "did you mean sulfur-in-diesel?" in cli(command, "sulphur-in-diesel").err


def test_models_has_a_line_on_each_and_starts_each_job_as_the_readme_does(cli):
    lines = [re.split("  +", line) for line in cli("models").out.splitlines()]
    assert sorted((name, title) for name, _, title in lines) == [
        (name, engine.load(name).title) for name in shipped_models()
    ]
    first = [next(own)[0] for _, own in groupby(lines, lambda line: line[1])]
    assert first == re.findall(r"\) \| `(.+)` \|", (ROOT / "README.md").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "command", ["", "evaluate", "validate", "batch", "init", "models", "schema", "diff", "selftest"]
)
def test_each_help_has_an_example(cli, command):
    assert f"  engine {command}" in cli(*command.split(), "--help").out.partition("Example:")[2]


def test_version(cli):
    assert cli("--version").out == f"engine {engine.__version__}\n"
