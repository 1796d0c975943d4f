"""The schemas, and the stored files of each format version."""

import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator
from pytest import approx

import engine
from engine.support.resources import STARTER, schema_text, shipped_models
from support import spec_of

STORED = [Path(__file__).parent / name for name in ("format-1", "format-1-from-0.2.0")]
SPEC, RESULT = (json.loads(schema_text(name)) for name in ("spec", "result"))


def _properties(schema):
    for key, part in schema.items() if isinstance(schema, dict) else ():
        yield from part.items() if key == "properties" else ()
        yield from _properties(part)


def _leaves(value, path=""):
    if not isinstance(value, dict | list):
        return {path: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {k: leaf for key, part in parts for k, leaf in _leaves(part, f"{path}.{key}").items()}


@pytest.mark.parametrize("schema", [SPEC, RESULT], ids=["spec", "result"])
def test_a_schema_is_valid_and_describes_every_key(schema):
    Draft202012Validator.check_schema(schema)
    assert [key for key, part in _properties(schema) if not part.get("description")] == []


@pytest.mark.parametrize(
    "path",
    [*shipped_models().values(), STARTER, *(folder / "spec.yaml" for folder in STORED)],
    ids=lambda p: p.stem,
)
def test_specs_and_results_keep_to_their_schemas(path):
    # As an editor would read it.
    assert list(Draft202012Validator(SPEC).iter_errors(yaml.safe_load(path.read_bytes()))) == []
    result = json.loads(json.dumps(engine.evaluate(path, trials=10_000).to_dict(), allow_nan=False))
    assert list(Draft202012Validator(RESULT).iter_errors(result)) == []


def test_an_exact_second_order_result_keeps_to_the_schema():
    result = engine.evaluate(
        spec_of("x", None, {"order": 2}, x=(1, 0)), trials=10_000, set={"x": 2}
    ).to_dict()
    assert list(Draft202012Validator(RESULT).iter_errors(result)) == []
    assert (result["measurands"]["y"]["dof"], result["measurands"]["y"]["u_first_order"]) == (
        None,
        0,
    )


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
def test_format_1_still_opens_whole(folder, monkeypatch):
    """result.json is what a user stored. It guards compatibility; other tests guard correctness."""
    monkeypatch.chdir(folder)
    stored = json.loads(Path("result.json").read_bytes())
    Draft202012Validator(RESULT).validate(stored)
    then, now = _leaves(stored), _leaves(engine.evaluate("spec.yaml").to_dict())
    assert set(then) <= set(now)
    numbers = {k: v for k, v in then.items() if isinstance(v, float) and "monte_carlo" not in k}
    assert {key: now[key] for key in numbers} == approx(numbers, rel=1e-6)
