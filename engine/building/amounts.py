"""Amounts and limits, which may be formulas over the spec's quantities."""

import re
from collections.abc import Iterator
from dataclasses import replace

from engine.building.assembly import Declared, Pending, Scope
from engine.building.calls import Calls
from engine.building.definitions import GIVE_RADIANS, as_checked
from engine.dimensions.compiler import Compiler, Context
from engine.dimensions.questions import Log
from engine.dimensions.terms import Origin, Term, named_term
from engine.numerals import MINUS_SIGNS
from engine.parsing import syntax
from engine.parsing.parser import parse_equation
from engine.problems import Refusal, SpecError, quoted
from engine.reading.entry import Entry
from engine.units import parse_unit
from engine.units.amounts import Amount, AmountFormula, parse_amount
from engine.units.notes import Notes
from engine.units.scale import Scale, Sense

Owner = tuple[Scope, str]
_OF_THE_WHOLE = 0.5  # a larger share bounds the value itself, and not its error


def read_amount(entry: Entry, scale: Scale) -> Amount:
    """One that may not be a formula."""
    with entry.noting() as notes:
        return parse_amount(entry.text, scale, notes)


def read_formula(entry: Entry, scale: Scale, scope: Scope, owner: Owner) -> Amount:
    """An amount, or else an equation."""
    with entry.noting() as notes:
        try:
            amount = parse_amount(entry.text, scale, notes, takes_names=True)
        except Refusal as refusal:
            return _as_equation(entry, scale, scope, owner, refusal)
    return _with_names(amount, entry, scale, scope, owner)


def is_plain_limit(entry: Entry, scale: Scale) -> bool:
    """A number, with or without a unit."""
    try:
        scale.value(entry.text, Notes(), 0.0)
    except Refusal:
        return False
    return True


def read_limit(entry: Entry, scale: Scale, scope: Scope, owner: Owner, near: float) -> Amount:
    """A value, an amount with a sign, or an equation."""
    text = entry.text.translate(MINUS_SIGNS)
    with entry.noting() as notes:
        try:
            return Amount(
                float(f"{scale.value(entry.text, notes, near):.15g}")
            )  # less binary noise
        except Refusal as refusal:
            if not re.match(r"(?i)[-+±( ]*[0-9.,].*(%|‰|ppm|ppb) ?of ", text):
                return _as_equation(entry, scale, scope, owner, refusal, is_limit=True)
        size = text.removeprefix("-").strip()
        _check_sign(text, size)
        amount = replace(parse_amount(size, scale, notes, True), sign=1 if text == size else -1)
    if any(formula.share and formula.share >= _OF_THE_WHOLE for formula in amount.formulas):
        for found in (scope.find(formula.text) for formula in amount.formulas):
            if found and found.term and scope.assembly.graph.estimate(found.term.step) < 0:
                message = (
                    f"{quoted(text)} is a share of a negative number, with or without its sign"
                )
                fix = f"write it as 0.95*{found.name} with the sign, or 0.95*abs({found.name})"
                raise entry.error("ambiguous-amount", message, fix)
    return _with_names(amount, entry, scale, scope, owner)


def read_correction(
    entry: Entry, scale: Scale, scope: Scope, owner: Owner, reading: int
) -> tuple[int, syntax.Node]:
    """Its step and its tree. A share of the `reading` keeps the reading's sign."""
    graph, text = scope.assembly.graph, entry.text.translate(MINUS_SIGNS)
    size = text.removeprefix("-").strip()
    with entry.noting() as notes:
        try:
            amount = parse_amount(size, scale, notes)
        except Refusal as refusal:
            _as_equation(entry, scale, scope, owner, refusal)
        else:
            _check_sign(text, size)
            share, fixed = (x if text == size else -x for x in (amount.share, amount.absolute))
            product = syntax.Product(
                0, ((1, syntax.Number(0, share)), (1, syntax.Name(0, "value")))
            )
            return graph.rescale(reading, share, fixed), product
    item = scope.assembly.pending.pop()
    for use in syntax.names(item.tree):
        if use.name not in ("value", *scope.root.section("constants")) and not syntax.is_pi(
            use.name
        ):
            message = f"a correction may use 'value' and constants, but not {quoted(use.name)}"
            raise entry.locate(use.offset).failure("unknown-name", message, "put it in an equation")
    return _compiled(item), item.tree


def _check_sign(text: str, size: str) -> None:
    if text != size and re.search(r"(?<![eE^])\+", size) and not size.startswith("("):
        message = f"in {quoted(text)} the minus may be meant for the first term, or for all"
        raise Refusal("ambiguous-amount", message, f"write -({size}) for all")
    if "±" in text or "+/-" in text:
        raise Refusal("bad-value", f"{quoted(text)} has two signs", "give it one")


def compile_formulas(scope: Scope) -> None:
    assembly = scope.assembly
    while assembly.pending:
        item = assembly.pending.pop(0)
        with item.entry.collecting(assembly.problems):
            item.formula.step = assembly.graph.literal(1.0)  # it stands in if there is an error
            item.formula.step = _compiled(item)
            assembly.formulas.append(item.formula.step)


def _with_names(amount: Amount, entry: Entry, scale: Scale, scope: Scope, owner: Owner) -> Amount:
    for formula in amount.formulas:
        name = syntax.Name(
            max(entry.written.rfind(formula.text), 0), syntax.canonical(formula.text)
        )
        scope.assembly.pending.append(Pending(formula, entry, name, scale, scope, owner))
    return amount


def _as_equation(
    entry: Entry, scale: Scale, scope: Scope, owner: Owner, refusal: Refusal, is_limit: bool = False
) -> Amount:
    """`refusal` is why it is no amount, which stands unless it plainly is an equation."""
    try:
        tree = parse_equation(entry.written, "", scope.signatures)
    except Refusal as own:
        is_equation = bool(re.search(r"\*(?! ?10)|\w\(|\[", entry.text))
        if re.search(r"(%|‰|ppm|ppb)", entry.text) and re.search(r"[(*/]|\S ?- ", entry.text):
            own.fix = "in a formula, write a share as 2 [ppm] * value, and 0.1 mg as 0.1 [mg]"
            is_equation = is_equation or refusal.code in ("not-a-number", "unknown-unit")
        raise own if is_equation else refusal from None
    is_number = isinstance(tree, syntax.Number) and tree.unit is None
    is_word = isinstance(tree, syntax.Name) and tree.name.lower() in ("nan", "inf", "none")
    if is_number or is_word:
        raise refusal
    if re.fullmatch(r"[0-9.,]+ ?[-–] ?[0-9.,]+", entry.text):
        message = f"{quoted(entry.text)} could be a range, or a difference"
        raise Refusal("ambiguous-amount", message, "give one number")
    formula = AmountFormula(entry.text)
    scope.assembly.pending.append(Pending(formula, entry, tree, scale, scope, owner, is_limit))
    return Amount(formulas=(formula,))


def _compiled(item: Pending) -> int:
    graph, entry, file = item.scope.assembly.graph, item.entry, item.scope.file
    terms = {use.name: term for use in syntax.names(item.tree) if (term := _term(item, use))}
    with entry.noting() as notes:
        if item.formula.share is not None:
            (declared,) = (_declared(item, use) for use in syntax.names(item.tree))
            assert declared
            unit = terms[next(iter(terms))].unit if file.checked else declared.scale.unit
            return graph.rescale(
                next(iter(terms.values())).step, item.scale.factor_from(unit, notes)
            )
        log = Log(notes)
        context = Context(terms.get, entry.locate, file.checked, True, call=Calls(item.scope))
        try:
            step = _sum(item, Compiler(graph, context, log))
        except SpecError as error:
            fix = 'write number(value, "degC") for the number of degrees, or kelvin(value)'
            raise SpecError(
                replace(problem, fix=fix) if problem.code == "ambiguous-temperature" else problem
                for problem in error.problems
            ) from None
    item.scope.assembly.problems += [question.problem for question in log.questions]
    return step


def _declared(item: Pending, use: syntax.Name) -> Declared | None:
    found, place = item.scope.find(use.name), item.entry.locate(use.offset)
    if use.name != "value":
        return found
    own = item.owner[0].find(item.owner[1])
    if found and found is not own:
        message = "'value' is the estimate itself here, but also the name of a quantity"
        raise place.failure("bad-name", message, "rename that quantity")
    if own and own.term and own.variable is not None:  # the reading, before any correction
        step = item.scope.assembly.variables[own.variable].step
        own = replace(own, term=(term := replace(own.term, step=step)))
        if own.scale.unit != item.scale.unit and not term.form:  # an instrument's, in its unit
            step = item.scope.assembly.graph.rescale(
                step, own.scale.unit.factor_to(item.scale.unit)
            )
            return replace(own, term=named_term(step, item.scale, Origin.INPUT, "", 1.0))
    return own


def _term(item: Pending, use: syntax.Name) -> Term | None:
    found = _declared(item, use)
    if found is None and syntax.is_pi(use.name) and item.formula.share is None:
        return None
    if found is None:
        raise SpecError([item.scope.unknown_name(use.name, item.entry.locate(use.offset))])
    if found.term is None:
        raise SpecError([])  # its own error is reported
    term = as_checked(found, item.scope.file, item.scope.assembly.graph)
    # How an amount reads a value in degrees says nothing of how the equations do.
    return replace(term, form=tuple((replace(leaf, uses=[]), w) for leaf, w in term.form))


def _sum(item: Pending, compiler: Compiler) -> int:
    """Its terms of plain numbers are in the quantity's unit, and the rest is converted."""
    graph, scale, place = compiler.graph, item.scale, item.entry.locate(0)
    parts = item.tree.terms if isinstance(item.tree, syntax.Sum) else ((1, item.tree),)
    is_plain = [not compiler.context.checked or not any(_units(part, item)) for _, part in parts]
    steps = []
    for wanted in (True, False):
        chosen = tuple(part for part, own in zip(parts, is_plain, strict=True) if own == wanted)
        if not chosen:
            continue
        tree = syntax.Sum(chosen[0][1].offset, chosen)
        term = compiler.term(tree if wanted else _with_unit(tree, item))
        if not wanted:
            if term.unit == scale.unit:  # nothing is converted, so no factor can repeat it
                term = replace(term, factors=((),))
            kind = scale.sense if item.is_limit else Sense(False, is_stated=True)
            term = compiler.restated(term, scale, place, "", kind)[0]
        steps.append(term.step)
    return graph.apply("add" if len(steps) > 1 else "copy", *steps, location=place)


def _units(node: syntax.Node, item: Pending) -> Iterator[bool]:
    """For each of its leaves, whether it has a unit, or comes from something that has."""
    if isinstance(node, syntax.Name):
        found = _declared(item, node)
        yield found is not None and (bool(found.scale.unit.powers) or found.is_ratio)
    elif isinstance(node, syntax.Number):
        yield bool(node.unit and parse_unit(node.unit).powers)
    elif (
        isinstance(node, syntax.OwnCall)
        and (own := item.scope.function(node.function))
        and own.takes
    ):
        yield "unit" in own.entry
    elif not (isinstance(node, syntax.Call) and node.function == "number"):
        yield isinstance(node, syntax.Call) and node.function in GIVE_RADIANS
        for child in syntax.children(node):
            yield from _units(child, item)


def _with_unit(node: syntax.Node, item: Pending) -> syntax.Node:
    """A plain number that stands for the whole, as in max(0.01*value, 0.5), gets its unit."""
    match node:
        case syntax.Number(unit=None) if item.scale.unit.powers:
            return replace(node, unit=str(item.scale.unit))
        case syntax.Sum():
            return replace(node, terms=tuple((s, _with_unit(term, item)) for s, term in node.terms))
        case syntax.Call(function="max" | "min" | "hypot"):
            return replace(node, arguments=tuple(_with_unit(part, item) for part in node.arguments))
    return node
