"""The `measurands` and `intermediates` of a spec, parsed and put in the order that they need."""

from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from engine.compiler.names.namespace import Equation, Namespace, Role
from engine.documents.specs.entry import Entry
from engine.notation.grammar import syntax
from engine.notation.grammar.parser import only, parse_equation, parse_implicit
from engine.notation.grammar.scanner import Surroundings

_ROLES: dict[str, Role] = {
    "constants": "constant",
    "intermediates": "intermediate",
    "measurands": "measurand",
}


def ordered_equations(namespace: Namespace) -> list[Equation]:
    """Returns those that can be parsed and are in no cycle, each after those that it uses."""
    problems, parsed = namespace.problems, {}
    for section, role in _ROLES.items():
        for name, entry in namespace.entries(section).items():
            with entry.collecting(problems):
                if equation := _parsed(name, role, entry, namespace):
                    parsed[name] = equation
    equations = {}
    for name, equation in parsed.items():
        with equation.text.collecting(problems):
            equations[name] = _with_loop(equation, parsed) if equation.is_implicit else equation
    for equation in equations.values():
        for name, use in equation.uses().items():
            if namespace.whole_name(name) is None and not syntax.is_pi(name):
                problems.append(namespace.unknown_name(name, equation.text.place_of(use)))
    return _in_order(equations, namespace)


def _parsed(name: str, role: Role, entry: Entry, namespace: Namespace) -> Equation | None:
    if role == "constant":
        if entry.is_broken or not entry.has_formula:
            return None
        text = entry["value"]
    elif entry.fields is None:
        text = entry
    elif entry.has_unknown_key or any(
        part.is_broken
        for key, part in entry.fields.items()
        if key not in ("conformity", "cmc", "compare_with")
    ):
        return None
    elif (key := entry.one_of("equation", "solves")) is None:
        raise entry.error("missing-key", f"{name} has no equation", "add 'equation'")
    else:
        text = entry[key]
    if text.is_broken:
        return None
    if "solves" not in entry:
        entry.refuse("bracket", because="without 'solves'")
    elif "bracket" not in entry:
        fix = "add 'bracket: [low, high]', a range that holds exactly one solution"
        raise text.error("missing-key", "'solves' needs a 'bracket'", fix)
    with text.locating():
        around = Surroundings(namespace.has_quantity, namespace.signatures)
        if "solves" in entry:
            found = [only(parse_implicit(text.written, around))]
        else:
            found = parse_equation(text.written, name, around)
    # In the equation of h, the h of 5 mm/h can only be the hour.
    others = [own for own in found if all(use.name != name for use in syntax.names(own.tree))]
    return Equation(name, role, entry, text, others or found[:1])


def _with_loop(equation: Equation, equations: Mapping[str, Equation]) -> Equation:
    """Adds the explicit equations that lead from it back to its unknown."""
    needs: dict[str, list[str]] = {}
    waiting = list(equation.uses())
    while waiting:
        name = waiting.pop()
        if name in equations and name not in needs and not equations[name].is_implicit:
            needs[name] = list(equations[name].uses())
            waiting += needs[name]
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError:
        return equation  # putting the equations in order reports the cycle
    loop = {equation.name: equation}
    for name in order:  # A constant in the loop is left out, and so shows as a cycle.
        if (
            name in needs
            and equations[name].role != "constant"
            and any(other in loop for other in needs.get(name, ()))
        ):
            loop[name] = equations[name]
    names = [item.name for item in syntax.names(equation.tree)]
    if not loop.keys() & names:
        message = f"{equation.name} does not appear in its equation"
        raise equation.text.error(
            "equation-syntax", message, f"write the unknown as {equation.name}"
        )
    for member in loop.values():
        with member.text.locating():
            only(member.interpretations)
    return replace(equation, loop=tuple(loop.values())[1:])


def _in_order(equations: dict[str, Equation], namespace: Namespace) -> list[Equation]:
    needs = {
        name: [namespace.list_of(own) or own for own in item.needs()]
        for name, item in equations.items()
    }
    while True:
        try:
            order = TopologicalSorter(needs).static_order()
            return [equations[name] for name in order if name in needs]
        except CycleError as error:
            loop = error.args[1][::-1]
            message = f"the equations form a cycle: {' → '.join(loop[:50])}"
            fix = "remove one of these uses, or state an implicit equation with 'solves'"
            namespace.problems.extend(equations[loop[0]].text.error("cycle", message, fix).problems)
            needs = {name: used for name, used in needs.items() if name not in loop}
