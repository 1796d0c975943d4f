"""Amounts and limits, which may be formulas over the spec's quantities."""

import re
from collections.abc import Iterator
from dataclasses import replace

from engine.building.assembly import Declared, Pending, Scope
from engine.building.calls import Calls
from engine.building.definitions import as_checked
from engine.dimensions.compiler import Compiler, Context
from engine.dimensions.questions import Log
from engine.dimensions.terms import Term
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
            if not re.search(r"(?i)(%|‰|ppm|ppb) ?of ", text):
                return _as_equation(entry, scale, scope, owner, refusal, is_limit=True)
        size = text.removeprefix("-").strip()
        _check_sign(text, size)
        amount = replace(parse_amount(size, scale, notes, True), sign=1 if text == size else -1)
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
        is_equation = re.search(r"\*(?! ?10)|\w\(|\[", entry.text) and "^" not in entry.text[-4:]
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
        step = _sum(item, Compiler(graph, context, log), terms)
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
        return replace(own, term=replace(own.term, step=step))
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


def _sum(item: Pending, compiler: Compiler, terms: dict[str, Term]) -> int:
    """Its terms of plain numbers are in the quantity's unit, and the rest is converted."""
    graph, scale, place = compiler.graph, item.scale, item.entry.locate(0)
    parts = item.tree.terms if isinstance(item.tree, syntax.Sum) else ((1, item.tree),)
    is_plain = [not compiler.context.checked or not any(_units(part, terms)) for _, part in parts]
    steps = []
    for wanted in (True, False):
        chosen = tuple(part for part, own in zip(parts, is_plain, strict=True) if own == wanted)
        if not chosen:
            continue
        term = compiler.term(syntax.Sum(chosen[0][1].offset, chosen))
        if not wanted:
            kind = scale.sense if item.is_limit else Sense(False, is_stated=True)
            term = compiler.restated(term, scale, place, "", kind)[0]
        steps.append(term.step)
    return graph.apply("add" if len(steps) > 1 else "copy", *steps, location=place)


def _units(node: syntax.Node, terms: dict[str, Term]) -> Iterator[bool]:
    """For each of its leaves, whether it has a unit."""
    if isinstance(node, syntax.Name):
        yield node.name in terms and bool(terms[node.name].unit.powers)
    elif isinstance(node, syntax.Number):
        yield bool(node.unit and parse_unit(node.unit).powers)
    elif not (isinstance(node, syntax.Call) and node.function == "number"):
        yield isinstance(node, syntax.OwnCall)
        for child in syntax.children(node):
            yield from _units(child, terms)
