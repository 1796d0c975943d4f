"""The `functions` of a spec, read and checked. Their units are checked at each call."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from engine.compiler.measured_data.series import read_series
from engine.compiler.names.misread import refuse_unconverted, refuse_units_like_names
from engine.compiler.names.namespace import Function, Namespace
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import check_name, with_kind
from engine.model.graph.look_up import LookUp
from engine.model.parts import FunctionRecord
from engine.notation.grammar import syntax
from engine.notation.grammar.parser import only, parse_equation
from engine.notation.grammar.scanner import Surroundings
from engine.notation.grammar.shares import as_products
from engine.notation.operations import FUNCTIONS, OF_LISTS
from engine.notation.units.scale import Scale
from engine.support.fixes import setting, spelling
from engine.support.problems import SpecError, listing, nearest, quoted


def read_signatures(namespace: Namespace) -> dict[str, tuple[str, ...] | None]:
    """The parameters of its own functions and of those that it imports."""
    found: dict[str, tuple[str, ...] | None] = dict.fromkeys(OF_LISTS, ("list",))
    for alias, imported in namespace.imports.items():
        if imported:
            own = (name for name in imported.signatures if not imported.is_built_in(name))
            found |= {f"{alias}.{name}": imported.signatures[name] for name in own}
    for name, entry in namespace.root.section("functions").items():
        found[name] = None
        with entry.collecting(namespace.problems):
            if not entry.is_broken:
                found[name] = _parameters(name, entry)
    return found


def read_functions(namespace: Namespace) -> dict[str, Function]:
    entries, read = namespace.root.section("functions"), {}
    for name, entry in entries.items():
        with entry.collecting(namespace.problems):
            if namespace.signatures[name]:
                read[name] = _function(name, entry, namespace)
    calls = {name: [call.function for call in _calls(item)] for name, item in read.items()}
    found: dict[str, Function] = {}
    with namespace.root.collecting(namespace.problems):
        fix = "write it out without recursion, or use 'solves'"
        for name in _in_order(calls, entries, "the functions call each other", fix):
            if name in read:
                callees = [
                    found.get(callee) or namespace.function(callee) for callee in calls[name]
                ]
                size = read[name].size + sum(item.size for item in callees if item)
                found[name] = replace(read[name], size=size)
    return found


def _parameters(name: str, entry: Entry) -> tuple[str, ...]:
    if problem := check_name(name, entry):
        raise SpecError([problem])
    if name.lower() in FUNCTIONS or syntax.is_pi(name):
        raise entry.error("bad-name", f"{name} is a built-in function", "give yours another name")
    listed = entry["of"]
    names = [*listed.fields] if listed.fields else [syntax.canonical(item.text) for item in listed]
    for own in (*names, *entry.section("steps")):
        if problem := check_name(own, listed):
            raise SpecError([problem])
        if [*names, *entry.section("steps")].count(own) > 1:
            raise listed.error("repeated-key", f"{name} has {own} twice", "rename one of them")
    return tuple(names)


def _function(name: str, entry: Entry, namespace: Namespace) -> Function:
    file, parameters = namespace.file, namespace.signatures[name] or ()
    scale = file.scale(entry)
    scale = with_kind(scale, entry) if "unit" in entry else scale
    if "unit" not in entry:
        entry.refuse("kind", because="without 'unit'")
    takes = None if entry["of"].fields is None else [file.scale(entry["of"], p) for p in parameters]
    if entry.one_of("equation", "y") is None:
        fix = "add 'equation', or 'x', 'y' and 'between' for a table"
        raise entry.error("missing-key", f"{name} has no equation", fix)
    table, body = None, {}
    if "y" in entry:
        table = _table(entry, namespace, takes[0] if takes else Scale(checked=file.checked), scale)
    else:
        entry.refuse("x", "between", "outside", because="beside 'equation'")
        body = _body(name, entry, namespace, parameters)
    for own, limits in entry.section("valid").items():
        if own not in parameters:
            fix = f"choose {listing(parameters, 'or')}"
            raise limits.error("unknown-name", f"{name} has no argument {quoted(own)}", fix)
    scales = {own: takes[i].of_bounds() if takes else Scale() for i, own in enumerate(parameters)}
    record = FunctionRecord(
        entry.owner,
        {own: takes[i].shown if takes else "" for i, own in enumerate(parameters)},
        scale.shown,
        entry.get("description", ""),
        {own: " ".join(text.text.split()) for own, (text, _) in body.items()},
        {own: tree for own, (_, tree) in body.items()},
        {own: limits.pair(scales[own]) for own, limits in entry.section("valid").items()},
        table,
        takes is not None,
    )
    size = 1 + sum(1 for _, tree in body.values() for _ in syntax.walk(tree))
    return Function(record, entry, namespace, takes, scale, body, size)


def _body(
    name: str, entry: Entry, namespace: Namespace, parameters: tuple[str, ...]
) -> dict[str, tuple[Entry, syntax.Node]]:
    texts, trees = {**entry.section("steps"), "": entry["equation"]}, {}

    def is_name(word: str) -> bool:
        return word in (*parameters, *texts) or namespace.section_of(word) == "constants"

    for own, text in texts.items():
        with text.noting() as notes:
            around = Surroundings(is_name, namespace.signatures)
            found = only(parse_equation(text.written, own or name, around))
            notes.ask(*found.doubts)
        trees[own] = as_products(found.tree, lambda _: None)
        refuse_units_like_names(trees[own], text, is_name)
        if not namespace.file.checked:
            with text.locating():
                refuse_unconverted(trees[own], ())
        for use in syntax.names(trees[own]):
            is_constant = namespace.section_of(use.name) == "constants"
            is_pi = syntax.is_pi(use.name) and namespace.whole_name(use.name) is None
            if not (use.name in (*parameters, *texts) or is_constant or is_pi):
                namespace.note_undefined(use.name)
                message = f"{quoted(use.name)} is no argument or step of {name}, nor a constant"
                fix = f"add it to 'of' and pass it; its arguments are {listing(parameters)}"
                constants = namespace.entries("constants")
                near = spelling(use.name, *nearest(use.name, [*parameters, *texts, *constants]))
                raise text.place_of(use).failure("unknown-name", message, fix, *near)
    needs = {own: [use.name for use in syntax.names(tree)] for own, tree in trees.items()}
    needs[""] += entry.section("steps")
    order = _in_order(needs, texts, "the steps form a cycle", "remove one of these uses")
    return {own: (texts[own], trees[own]) for own in order if own in trees}


def _calls(function: Function) -> list[syntax.OwnCall]:
    nodes = (node for _, tree in function.body.values() for node in syntax.walk(tree))
    return [node for node in nodes if isinstance(node, syntax.OwnCall)]


def _in_order(
    needs: Mapping[str, Iterable[str]], entries: Mapping[str, Entry], fault: str, fix: str
) -> list[str]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        loop = error.args[1][::-1]
        raise entries[loop[0]].error("cycle", f"{fault}: {' → '.join(loop[:50])}", fix) from None


def _table(entry: Entry, namespace: Namespace, of_x: Scale, of_y: Scale) -> LookUp:
    entry.refuse("steps", because="in a table")
    if len(entry["of"].fields or entry["of"].items or ()) != 1:
        raise entry["of"].error("bad-value", "a table has one argument", "write it as {level: mm}")
    for key, fix in (("x", "add 'x'"), ("between", "add 'between: linear', or 'between: up-to'")):
        if key not in entry:
            meanings = {"linear": "Interpolate", "up-to": "Each holds up to its x"}
            suggestions = setting(key, meanings) if key == "between" else []
            message = f"the table {entry.key} needs '{key}'"
            raise entry.error("missing-key", message, fix, *suggestions)
    series = []
    for key, scale in (("x", of_x), ("y", of_y)):
        with entry[key].locating():
            series.append(read_series(entry[key], namespace.file, scale))
    x, y = (item.values for item in series)
    is_linear = entry.get("between") == "linear"
    if len(x) != len(y) or len(x) <= is_linear:
        message = f"the table has {len(x)} x and {len(y)} y"
        raise entry["y"].error("bad-value", message, "give one y for each x, and two rows or more")
    outside = entry.get("outside", "error")
    if outside == "linear" and not is_linear:
        message = "a table that is read 'up-to' has no slope to go on with"
        raise entry["outside"].error("bad-value", message, "write 'nearest', or 'between: linear'")
    direction = -1 if x[-1] < x[0] else 1
    if not (goes_on := direction * np.diff(x) > 0).all():
        row = int(goes_on.argmin()) + 1
        message = f"x must rise or fall throughout, but {x[row]:.12g} follows {x[row - 1]:.12g}"
        fix = "sort the table by x, and keep one row for each"
        raise series[0].places[row].failure("bad-value", message, fix)
    return LookUp(entry.owner, of_x.shown, x[::direction], y[::direction], is_linear, outside)
