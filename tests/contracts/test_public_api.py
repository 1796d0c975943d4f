"""What is released. Lines may be added here; none may be changed or removed."""

import inspect
from dataclasses import fields

import pytest
import typer

import engine
from engine.commands import app


def test_names():
    assert sorted(engine.__all__) == [
        "BatchResult", "Model", "Problem", "Result", "SpecError", "__version__",
        "evaluate", "evaluate_batch", "load", "validate",
    ]  # fmt: skip
    assert all(getattr(engine, name) for name in engine.__all__)


@pytest.mark.parametrize(
    ("name", "positional", "keywords"),
    [
        ("load", "spec", ""),
        ("validate", "spec", ""),
        ("evaluate", "spec", "monte_carlo trials seed jobs probability set"),
        ("evaluate_batch", "spec columns", "monte_carlo trials seed jobs"),
    ],
)
def test_arguments(name, positional, keywords):
    found = inspect.getfullargspec(getattr(engine, name))
    assert (found.args, found.kwonlyargs) == (positional.split(), keywords.split())
    assert set(found.kwonlydefaults or ()) == set(found.kwonlyargs)


def test_attributes(power):
    def names(item):
        return " ".join(field.name for field in fields(item) if field.repr)

    batch = engine.evaluate_batch(power, {"V": [5]}, trials=10_000)
    assert names(engine.Model) == "title"
    assert names(engine.Problem) == "code message fix severity file line column source fixes"
    assert names(batch) == "measurands errors warnings"
    added = " detection detection_limit"
    assert (
        names(batch.measurands["P"]) == "unit value u dof k U largest decision monte_carlo" + added
    )
    assert names(batch.measurands["P"].monte_carlo) == "mean u low high verdict"


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("evaluate", "spec --monte-carlo --no-monte-carlo --trials --seed --jobs --probability "
                     "--set --format --output -o --derivatives --language --strict --target"),
        ("validate", "paths --format --strict --update-pins --fix"),
        ("diff", "paths --against --format"),
        ("batch", "spec table --output -o --format --sheet --decimal --monte-carlo --trials "
                  "--seed --jobs --scheduler --strict "
                  "--encoding --range --where"),
        ("init", "model"),
        ("models", ""),
        ("schema", "which"),
        ("selftest", "--output -o --format"),
    ],
)  # fmt: skip
def test_options(command, options):
    parameters = typer.main.get_command(app).commands[command].params
    assert [name for p in parameters for name in (*p.opts, *p.secondary_opts)] == options.split()
