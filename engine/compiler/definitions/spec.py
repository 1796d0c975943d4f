"""Checking the units of a whole spec, one definition after another."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from engine.compiler.checked import CheckedSpec, Curve, Definition, WrittenFormula
from engine.compiler.definitions.amount_formulas import checked_formulas
from engine.compiler.definitions.amounts import Owner
from engine.compiler.definitions.capability import read_capability, read_other_result
from engine.compiler.definitions.checks import check_bare_degrees, check_limits
from engine.compiler.definitions.conformity import read_requirement
from engine.compiler.definitions.curve_inputs import define_curve_input, is_named
from engine.compiler.definitions.curves import as_curve, define_parameters
from engine.compiler.definitions.equations import define_by_equation
from engine.compiler.definitions.formula_constants import define_by_formula
from engine.compiler.definitions.inputs import define_constant, define_input, with_stand_in
from engine.compiler.definitions.instruments import as_read_from_instrument
from engine.compiler.definitions.lists import check_cells_in_step, listed, named_elements
from engine.compiler.lowering.steps import lower
from engine.compiler.measured_data.calibrations import Fitted
from engine.compiler.names.namespace import Equation, Namespace
from engine.compiler.points import largest_values
from engine.compiler.scope import Scope
from engine.compiler.tree.estimates import estimate
from engine.documents.specs.entry import Entry
from engine.methods.conformity.requirement import Requirement
from engine.model.parts import element_name
from engine.support import limits

T = TypeVar("T")
Defined = Iterator[tuple[str, Definition]]


def check_units(namespaces: Sequence[Namespace], fitted: Mapping[str, Fitted]) -> CheckedSpec:
    curves = {name: as_curve(item) for name, item in fitted.items()}
    definitions: dict[str, Definition] = {}
    spec = CheckedSpec(namespaces, curves, definitions)
    scope = Scope(spec.namespace, definitions)
    for namespace in namespaces:
        for name, definition in _define_file(scope.of(namespace), spec):
            definitions[namespace.file.prefix + name] = definition
            for own, element in named_elements(name, definition, scope.of(namespace)):
                definitions[namespace.file.prefix + own] = element
        check_bare_degrees(scope.of(namespace))
    check_cells_in_step(scope)
    written = [formula for item in definitions.values() for formula in item.formulas]
    requirements, of_limits = _of_measurands("conformity", _requirement, scope)
    capabilities, of_capabilities = _of_measurands("cmc", read_capability, scope)
    others, of_others = _of_measurands("compare_with", read_other_result, scope)
    return replace(
        spec,
        formulas=checked_formulas([*written, *of_limits, *of_capabilities, *of_others], scope),
        requirements=requirements,
        capabilities=capabilities,
        others=others,
    )


def _define_file(scope: Scope, spec: CheckedSpec) -> Defined:
    """Yields each definition after those that it uses. A later one of a name replaces it."""
    namespace, inputs = scope.namespace, scope.namespace.entries("inputs")
    at_a_name = {name: e for name, e in inputs.items() if "at" in e and is_named(e["at"])}
    for name in namespace.curves:
        if curve := spec.curves.get(scope.file.prefix + name):
            yield from define_parameters(name, curve)
    for name, entry in namespace.entries("constants").items():
        with entry.collecting(scope.problems):
            if not (entry.is_broken or entry.has_formula):
                yield name, define_constant(name, entry, scope)
    yield from _inputs({n: e for n, e in inputs.items() if n not in at_a_name}, scope, spec.curves)
    single = (
        item for item in spec.definitions.values() if not (item.source and item.source.element)
    )
    if sum(item.row is not None for item in single) > limits.INPUTS:
        message = f"with its imports the spec has more inputs than the limit of {limits.INPUTS}"
        raise scope.root["inputs"].error("too-large", message, "split the spec")
    if namespace.has_points and not scope.root["points"].is_broken:
        yield from _values_from_points(scope, spec)
    # Functions and corrections may use the formulas that need nothing but constants.
    exact, later = set(namespace.entries("constants")), list[Equation]()
    exact -= {own.name for own in namespace.equations}
    for equation in namespace.equations:
        names = (own for own in equation.needs() if scope.knows(own))
        if equation.role == "constant" and all((namespace.list_of(n) or n) in exact for n in names):
            exact.add(equation.name)
            yield from _by_equation(equation, scope)
        else:
            later.append(equation)
    for name, entry in inputs.items():
        found = scope.get(name)
        with entry.collecting(scope.problems):
            if found and (read := _from_instrument(name, found, scope)):
                yield name, read
    yield from _inputs(at_a_name, scope, spec.curves)
    for equation in later:
        yield from _by_equation(equation, scope)


def _by_equation(equation: Equation, scope: Scope) -> Defined:
    define = define_by_formula if equation.role == "constant" else define_by_equation
    with equation.text.collecting(scope.problems):
        if definition := define(equation, scope):
            yield equation.name, definition


def _from_instrument(name: str, found: Definition, scope: Scope) -> Definition | None:
    """Returns None if no instrument changes it."""
    if found.elements and found.elements[0].instrument:
        each = (
            _from_instrument(element_name(name, index), own, scope) or own
            for index, own in enumerate(found.elements)
        )
        elements = list(each)
        return replace(found, node=listed([own.node for own in elements]), elements=elements)
    if found.instrument and found.source and found.source.components:
        return as_read_from_instrument(name, found, found.instrument, scope)
    return None


def _inputs(entries: Mapping[str, Entry], scope: Scope, curves: Mapping[str, Curve]) -> Defined:
    for name, entry in entries.items():
        with entry.collecting(scope.problems):
            if "calibration" not in entry:
                found = define_input(name, entry, scope)
            else:
                found = None if entry.is_broken else define_curve_input(name, entry, scope, curves)
            if found:
                yield name, found


def _values_from_points(scope: Scope, spec: CheckedSpec) -> Defined:
    """The equations are checked at each name's largest value. Every point then sets its own."""
    largest = largest_values(scope.namespace, lower(spec).model)
    for name in scope.namespace.sections:
        found = scope.get(name)
        if found and found.source and math.isnan(found.source.value):
            yield name, with_stand_in(found, found.source, largest.get(name, 1.0))


def _of_measurands(
    key: str, read: Callable[[Entry, Definition, Owner], T], scope: Scope
) -> tuple[dict[str, T], list[WrittenFormula]]:
    """Reads what the measurands have under `key`. Returns that, and the formulas in it."""
    found, formulas = {}, []
    for name, entry in scope.namespace.entries("measurands").items():
        whole = scope.get(name)
        if whole and key in entry and not entry[key].is_broken:
            for measurand in whole.elements or [whole]:
                owner = Owner(scope, measurand.name)
                with entry[key].collecting(scope.problems):
                    found[measurand.name] = read(entry[key], measurand, owner)
                formulas += owner.formulas
    return found, formulas


def _requirement(entry: Entry, measurand: Definition, owner: Owner) -> Requirement:
    requirement = read_requirement(entry, measurand.scale, estimate(measurand.node), owner)
    check_limits(measurand, owner.scope.file)
    return requirement
