"""Equations as MathML."""

from html import escape

from engine.notation.grammar import syntax
from engine.notation.grammar.parser import parse_printed
from engine.notation.operations import FUNCTIONS
from engine.reports.blocks import Formula, one_line
from engine.reports.typography import GREEK, unit_text
from engine.support.language import Language
from engine.support.problems import Refusal

_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠", "==": "="}
_WIDEST = 75  # This many characters fit across a page.


def typeset(formula: Formula, language: Language) -> str:
    """MathML cannot break a line, so each term of a sum is an element of its own."""
    try:
        tree = formula.tree or parse_printed(formula.text)
    except Refusal:
        tree = None
    writer = _Writer(language)
    left, sides = _name(formula.name), [("=", tree)]
    if "(" in formula.name:
        left = writer.write(parse_printed(formula.name))
    if formula.by:
        partial = '<mi mathvariant="normal">∂</mi>'
        left = _element("mfrac", _row(partial, left), _row(partial, _name(formula.by)))
    if formula.step:
        left = _name(formula.step) + _operator("=") + left
    if isinstance(tree, syntax.Comparison):
        sides = [(":", tree.left), ("=", tree.right)]
    pieces = [left]
    for relation, side in sides:
        if side is None or any(_length(term) > _WIDEST for _, term in _terms(side)):
            return f"<code>{escape(one_line(str(formula)))}</code>"
        first, *others = writer.terms(side)
        pieces += [_operator(relation) + _row(first), *others]
    return "<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces)


class _Writer:
    def __init__(self, language: Language) -> None:
        self._language = language

    def terms(self, node: syntax.Node) -> list[str]:
        written = []
        for place, (sign, term) in enumerate(_terms(node)):
            if not place:
                written.append("<mo>−</mo>" + self.factor(term) if sign < 0 else self.write(term))
            else:
                written.append(_operator("−" if sign < 0 else "+") + self.factor(term))
        return written

    def factor(self, node: syntax.Node) -> str:
        """A factor is put in brackets if it is a sum or starts with a sign."""
        return _bracketed(self.write(node)) if _is_loose(node) else self.write(node)

    def write(self, node: syntax.Node) -> str:
        match node:
            case syntax.Number():
                return self._number(node)
            case syntax.Name():
                return _name(node.name)
            case syntax.Quoted():
                return _text(node.text)
            case syntax.InUnit():
                return _row(_bracketed(self.write(node.number)), *_unit(node.unit))
            case syntax.Share():
                return _row(self.write(node.part), _operator("⋅"), self.factor(node.whole))
            case syntax.Sum():
                return _row(*self.terms(node))
            case syntax.Product():
                return self._product(node)
            case syntax.Power():
                base = self.write(node.base)
                is_atom = isinstance(node.base, syntax.Name) or base.startswith("<mn>")
                return _element(
                    "msup", base if is_atom else _bracketed(base), self.write(node.exponent)
                )
            case syntax.Comparison():
                relation = _operator(_RELATIONS.get(node.relation, node.relation))
                return _row(self.write(node.left), relation, self.write(node.right))
        return self._call(node)

    def _number(self, node: syntax.Number) -> str:
        digits, _, exponent = self._language.number(abs(node.value), 15).partition("e")
        parts = [f"<mn>{digits}</mn>"]
        if node.value < 0:
            parts.insert(0, "<mo>−</mo>")
        if exponent:
            power = f"<mn>{exponent.replace('-', '−')}</mn>"
            parts += [_operator("×"), _element("msup", "<mn>10</mn>", power)]
        parts += _unit(node.unit)
        return _row(*parts) if len(parts) > 1 else parts[0]

    def _product(self, node: syntax.Product) -> str:
        def side(sign: int) -> str:
            factors = [factor for own, factor in node.factors if own == sign]
            if len(factors) == 1:
                return self.write(factors[0])
            first = self.write if isinstance(factors[0], syntax.Number) else self.factor
            return _row(_operator("⋅").join([first(factors[0]), *map(self.factor, factors[1:])]))

        is_fraction = any(sign < 0 for sign, _ in node.factors)
        return _element("mfrac", side(1), side(-1)) if is_fraction else side(1)

    def _call(self, node: syntax.Call) -> str:
        arguments = [self.write(argument) for argument in node.arguments]
        is_own = isinstance(node, syntax.OwnCall)
        if not is_own and (form := FUNCTIONS[node.function].mathml):
            return form.format(*arguments)
        comma = "<mo>,</mo>" if self._language.is_english else "<mo>;</mo>"
        return _row(
            _name(node.function) if is_own else f"<mi>{node.function}</mi>",
            _bracketed(comma.join(arguments)),
        )


def _unit(text: str | None) -> list[str]:
    if text is None or text == "1":
        return []
    # In a formula, a difference of 1 °C must not look like that temperature.
    return ['<mspace width="0.2em"></mspace>', _text(unit_text(text.replace("delta_deg", "Δ°")))]


def _terms(node: syntax.Node) -> tuple[tuple[int, syntax.Node], ...]:
    """The terms of a sum. The sign of a product's first factor goes in front of the product."""
    terms: list[tuple[int, syntax.Node]] = []
    for sign, term in syntax.terms(node):
        match term:
            case syntax.Product(factors=((1, syntax.Sum(terms=((-1, first),))), *others)):
                terms.append((-sign, syntax.Product(term.offset, ((1, first), *others))))
            case _:
                terms.append((sign, term))
    return tuple(terms)


def _is_loose(node: syntax.Node) -> bool:
    if isinstance(node, syntax.Product):
        first = node.factors[0][1]
        return isinstance(first, syntax.Number) and first.value < 0
    return isinstance(node, syntax.Sum) or (isinstance(node, syntax.Number) and node.value < 0)


def _length(node: syntax.Node) -> int:
    """Roughly how many characters wide it is set."""
    match node:
        case syntax.Name():
            return len(node.name)
        case syntax.Number():
            return len(f"{node.value:.15g}{node.unit or ''}")
        case syntax.Sum():
            return sum(_length(term) + 3 for _, term in node.terms)
        case syntax.Product():
            return max(
                sum(_length(f) + 2 for own, f in node.factors if own == sign) for sign in (1, -1)
            )
        case syntax.Power():
            return _length(node.base) + _length(node.exponent)
        case syntax.Comparison():
            return _length(node.left) + _length(node.right) + 3
        case syntax.Call():
            return len(node.function) + sum(_length(part) + 2 for part in node.arguments)
        case syntax.Quoted():
            return len(node.text)
    return sum(_length(part) + 4 for part in syntax.children(node))


def _name(name: str) -> str:
    alias, dot, own = name.rpartition(".")
    base, _, index = own.partition("_") if own.strip("_") == own else (own, "", "")
    symbol = f"<mi>{escape(GREEK.get(base, base))}</mi>"
    if index:
        symbol = _element("msub", symbol, _text(index))
    return _row(_text(alias + dot), symbol) if alias else symbol


def _text(text: str) -> str:
    return f"<mtext>{escape(one_line(text))}</mtext>"


def _operator(sign: str) -> str:
    return f'<mo form="infix">{escape(sign)}</mo>'


def _bracketed(content: str) -> str:
    return _row("<mo>(</mo>", content, "<mo>)</mo>")


def _row(*parts: str) -> str:
    return _element("mrow", *parts)


def _element(tag: str, *parts: str) -> str:
    return f"<{tag}>{''.join(parts)}</{tag}>"
