"""A spec to a model, by way of each variant that its points and `--set` make of it."""

import re
from collections.abc import Container
from collections.abc import Mapping as AnyMapping
from collections.abc import Sequence as AnySequence
from contextlib import suppress
from dataclasses import replace

from engine.compiler.model import Model
from engine.compiler.overrides.given import reading_headers, refuse_other_length, refuse_repeats
from engine.compiler.phases import compile_variant
from engine.compiler.variants.merging import merged, said_once
from engine.compiler.variants.planning import offered_names, plan_variants
from engine.compiler.variants.rows import WrittenPoints, written_points
from engine.compiler.variants.sorting import Sorter
from engine.documents.specs.imports import OpenSpec, SpecSource, open_spec
from engine.documents.specs.ledger import Ledger
from engine.documents.specs.nodes import Mapping, Scalar, Sequence, YamlNode
from engine.documents.specs.replacing import is_formula, under, unit_of
from engine.documents.specs.variant import Pair
from engine.documents.specs.yaml_reader import read_yaml
from engine.model.parts import Variable
from engine.notation.numerals import PLAIN
from engine.support.problems import Location, Problem, SpecError, in_reading_order, listing, quoted
from engine.support.workspace import DISK, Workspace


def load(spec: SpecSource) -> Model:
    return compile_spec(spec, DISK)


def compile_spec(spec: SpecSource, workspace: Workspace) -> Model:
    return _compiled(open_spec(spec, workspace), [])


def with_changes(model: Model, changes: AnyMapping[str, str]) -> tuple[Model, dict[str, str]]:
    """Returns the model under `--set`, and those of the changes that are only numbers."""
    if not changes:
        return model, {}
    pairs = [_as_pair(name, text) for name, text in changes.items()]
    variables = [own for variant in model.each_variant for own in variant.measurement.variables]
    declared = {own.name for own in variables}
    sorter = Sorter(model.spec.root)
    sorter = Sorter(model.spec.root, declared - sorter.stated.keys(), declared)
    found, numbers = sorter.sort(pairs), dict[str, str]()
    if found.section:
        raise Location("--set").failure("unused-key", "only a point has a section", "remove it")
    plain = {own.name for own in variables if not own.scale.has_unit} - sorter.stated.keys()
    given = [own for own in pairs if own not in found.numbers]
    for key, node in pairs:
        if key.text in declared - sorter.stated.keys() and _lacks_unit(node, declared):
            _refuse_in_several_units(key, variables)
    for key, node in found.numbers:
        items = node.items if isinstance(node, Sequence) else []
        if key.text in plain and isinstance(node, Scalar) and unit_of(node, "constants"):
            # The points have left it without a unit.
            given.append((key, Mapping(key.location, [(Scalar(key.location, "value"), node)])))
        elif items and not re.match(r"(u|dof) ?\(", key.text):
            texts = (own.text if isinstance(own, Scalar) else "" for own in items)
            headers = reading_headers(key.text, len(items))
            refuse_repeats(headers, changes, key.location)
            numbers |= dict(zip(headers, texts, strict=True))
            given.append((key, node))
        else:
            numbers[key.text] = changes[key.text]
    model = _compiled(model.spec, given) if sorter.sort(given).marks else model
    for key, node in pairs:
        if isinstance(node, Sequence):
            refuse_other_length(key.text, len(node.items), model.measurement, key.location)
    return model, numbers


def _lacks_unit(node: YamlNode, names: Container[str]) -> bool:
    """Whether it would be taken, wholly or in part, in the unit of what it replaces."""
    value = under(node, "value") or node
    if not isinstance(value, Scalar) or under(node, "unit"):
        return False
    if is_formula(value.text, names):
        return any(PLAIN.fullmatch(own) for own in re.split(" [-+] ", value.text))
    return unit_of(value, "constants") is None


def _refuse_in_several_units(name: Scalar, variables: list[Variable]) -> None:
    units = dict.fromkeys(own.scale.shown or "1" for own in variables if own.name == name.text)
    if len(units) > 1:
        message = f"the points give {name.text} in {listing(units)}, so a plain number is unclear"
        raise name.location.failure("ambiguous-unit", message, "write its unit after it")


def _as_pair(name: str, text: str) -> Pair:
    place, problems = Location("--set", source=f"{name}={text}"), list[Problem]()
    node: YamlNode = Scalar(place, text.strip())
    if text.strip().startswith(("{", "[")):
        node = read_yaml(text, place.file, problems)
    if problems:
        raise SpecError(problems)
    return Scalar(place, name), node


def _compiled(spec: OpenSpec, changes: AnySequence[Pair]) -> Model:
    points = written_points(spec, Sorter(spec.root), takes_unit_column=True)
    try:
        return _with_points(spec, points, changes)
    except SpecError as error:
        if points.problems and any(own.code == "unknown-name" for own in error.problems):
            raise SpecError([*points.problems, *error.problems]) from None  # It may give that name.
        # A table may have a column `unit` that is no part of the spec.
        with suppress(SpecError):
            if points.has_unit_column:
                others = written_points(spec, Sorter(spec.root), takes_unit_column=False)
                model = _with_points(spec, others, changes)
                return _with_warnings(model, [_about_unit_column(points, error)])
        raise


def _about_unit_column(points: WrittenPoints, error: SpecError) -> Problem:
    first = next(own for own in error.problems if own.severity == "error")
    message = (
        f"the column 'unit' is not used, as it would give {quoted(first.code)}: {first.message}"
    )
    fix = "give an input that is a pure number 'unit: 1'; or rename the column"
    return points.rows[0].location.warning("unused-column", message, fix)


def _with_points(spec: OpenSpec, points: WrittenPoints, changes: AnySequence[Pair]) -> Model:
    """A name that the points give becomes a constant once the spec turns out to need it."""
    offered, declared = offered_names(points, Sorter(spec.root)), set[str]()
    while True:
        sorter = Sorter(spec.root, declared, offered)
        variants, warnings = plan_variants(points, sorter, sorter.sort(changes), declared)
        models, problems, needed = [], list[AnySequence[Problem]](), set[str]()
        for variant in variants:
            ledger = Ledger(spec.workspace)
            try:
                models.append(
                    compile_variant(spec, replace(variant, offered=frozenset(offered)), ledger)
                )
                problems.append(models[-1].warnings)
            except SpecError as error:
                problems.append(error.problems)
            if needed := (ledger.undefined & offered) - declared:
                break
        if needed:
            declared |= needed
        elif len(models) < len(variants):
            raise SpecError(said_once(problems, variants))
        else:
            return _with_warnings(merged(models, variants), warnings)


def _with_warnings(model: Model, warnings: list[Problem]) -> Model:
    return replace(model, warnings=tuple(in_reading_order([*model.warnings, *warnings])))
