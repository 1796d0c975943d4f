"""Shares in a formula that are of nothing.

Units cannot tell 2 % of a mass fraction from a mass fraction of 2 %. So on a quantity with no
dimension, each share is followed up the tree. It is loose unless an amount multiplies it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.making import applied, like, number, scaled
from engine.compiler.tree.nodes import Node, Origin
from engine.notation.grammar.shares import is_share_sign
from engine.notation.grammar.syntax import NAME
from engine.notation.units import Unit
from engine.notation.units.scale import Scale
from engine.notation.units.unit import SHARES as FRACTION_KINDS
from engine.support.fixes import keep, suggest, wrapping
from engine.support.problems import Location, Problem


@dataclass(frozen=True)
class _Share:
    node: Node
    beside: tuple[Node, ...] = ()  # the amounts that it is added to


@dataclass(frozen=True)
class _Role:
    is_amount: bool = False  # of the quantity, as 2 mg/kg is of a mass fraction
    loose: tuple[_Share, ...] = ()


def share_guards(
    tree: Sequence[Node], is_limit: bool, scale: Scale, value: Node | None, is_ratio: bool
) -> Iterator[nodes.Guarded]:
    """They are guards, because a point, a batch's row or `--set` may change the numbers.

    `tree` holds the formula's nodes in order. `value` is what a share in a size would be of.
    `is_ratio` says that the quantity is one such as a relative error, which may be negative.
    """
    if scale.unit.dimension or not scale.checked:
        return
    roles: dict[Node, _Role] = {}
    rules = _Rules(scale.unit, is_limit, roles)
    for node in tree:
        roles[node] = rules.role(node)
    formula = tree[-1]
    role = roles[formula]
    if is_limit and not role.is_amount:  # By itself, it is a fraction if it can be one.
        if role.loose and scale.unit.powers:
            whole, problem = 1 / scale.unit.factor, _question(role.loose[0], is_limit, scale)
            ends = (-whole if is_ratio else 0.0, whole)
            yield like(nodes.Guarded, formula, ends=ends, is_stated=True, problem=problem)
        return
    for share in role.loose:
        gap, place = share.node, share.node.place
        if is_limit and not scale.unit.powers:
            gap = applied("multiply", place, gap, _zero_if_neutral(share.beside, place))
        elif value and not is_limit:
            gap = applied("multiply", place, gap, _zero_if_neutral([value], place))
        yield like(nodes.Guarded, gap, ends=(0.0, 0.0), problem=_question(share, is_limit, scale))


def _question(share: _Share, is_limit: bool, scale: Scale) -> Problem:
    node = share.node
    signs = (symbol for symbol, _ in node.unit.powers if is_share_sign(symbol.text))
    one, size = next(((f"1 {own.text}", own.factor) for own in signs), ("a ratio of 1", 1.0))
    converted = f"{size / scale.unit.factor:.6g} {scale.shown}".strip()
    message = f"this term is converted, with {one} as {converted}, but may be a share"
    how, after = "add 'of value' or 'of' and a name", " of {}"
    if not isinstance(node, nodes.Use | nodes.Number):  # 'of' would take only its last factor
        how, after = "multiply it by abs(value) or by a name", "*abs({})"
    fix = f"if it is an amount, give it the quantity's unit; for a share, {how}"
    wholes = [own.place.text for own in share.beside] if is_limit else ["value"]
    unit = str(scale.unit) or "1"
    return node.place.warning(
        "ambiguous-amount",
        message,
        fix,
        keep("It is an amount", wrapping("(number(", f', "{unit}")) [{unit}]')),
        *(
            suggest(f"It is a share of {own}", wrapping("", after.format(own)))
            for own in wholes
            if NAME.fullmatch(own)
        ),
    )


def _zero_if_neutral(wholes: Sequence[Node], place: Location) -> Node:
    """A share of 0 cannot be meant, and a share of 1 is the same number."""
    size: Node = number(0.0, place)
    for whole in wholes:
        size = applied("add", place, size, applied("abs", place, scaled(whole, whole.unit.factor)))
    return applied("multiply", place, size, applied("subtract", place, size, number(1.0, place)))


@dataclass(frozen=True)
class _Rules:
    unit: Unit  # the quantity's
    is_limit: bool
    roles: Mapping[Node, _Role]

    def role(self, node: Node) -> _Role:
        """Its operands have theirs already, unless they are other quantities."""
        if not node.operands or node.operands[0] not in self.roles:
            return self._of_leaf(node)
        first = self.roles[node.operands[0]]
        match node:
            case nodes.Product():
                return self._of_product(node)
            case nodes.Sum():
                return self._of_sum(node.operands)
            case nodes.Choice():
                return self._of_sum(node.operands[1:])
            case nodes.Operation(name="add" | "hypot"):
                return self._of_sum(node.operands, is_outermost=node.name == "add")
            case nodes.Operation() if node.name not in ("abs", "sqrt"):
                return _Role(first.is_amount and not self.unit.powers)
            case nodes.Interpolation():
                return self._of_leaf(node)
            case nodes.Declared() if node.unit != node.operands[0].unit:
                return self._of_leaf(node)
            case nodes.Conversion() if first == _Role() and self._makes_a_fraction(node):
                return _Role(loose=(_Share(node.operands[0]),))
        return first

    def _of_leaf(self, node: Node) -> _Role:
        unit, is_plain = node.unit, not self.unit.powers
        if not unit.powers:
            return _Role(is_plain and node.origin >= Origin.CONSTANT)
        own = dict(self.unit.powers)
        signs = [s for s, power in unit.powers if power > 0 and is_share_sign(s.text)]
        if unit.dimension:  # a rate, such as 0.1 %/K
            # ppm/K is a rate of an error in µV/V, but may be relative to a fraction in mg/kg.
            others = [s for s in signs if s.factor != self.unit.factor or self.unit.share]
            return _Role(loose=(_Share(node),) if any(sign not in own for sign in others) else ())
        is_measured = node.origin == Origin.INPUT and (
            is_plain or (self.is_limit and _is_input(node))
        )
        is_stated = self.is_limit and isinstance(node, nodes.Number) and node.is_bracketed
        if self._is_fraction(unit) or (signs and is_measured):
            return _Role(is_amount=True)
        return _Role(loose=(_Share(node),) if signs and not is_stated else ())

    def _of_sum(self, terms: Sequence[Node], is_outermost: bool = False) -> _Role:
        def is_amount(term: Node) -> bool:
            if self.roles[term].is_amount:
                return True
            if self.unit.powers:  # A plain term is in the quantity's unit only at the top.
                return is_outermost and not term.unit.powers
            return term.origin == Origin.LITERAL and abs(estimate(term)) not in (0, 1)

        amounts = tuple(filter(is_amount, terms))
        loose = (share for term in terms for share in self.roles[term].loose)
        return _Role(
            bool(amounts), tuple(replace(own, beside=own.beside or amounts) for own in loose)
        )

    def _of_product(self, product: nodes.Product) -> _Role:
        roles = [self.roles[factor] for factor in product.operands]
        if _is_written_with_of(product) and not roles[1].is_amount:
            return _Role(is_amount=True)
        powers = [power for power, own in zip(product.powers, roles, strict=True) if own.is_amount]
        amounts = [own for own in roles if own.is_amount]
        # A plain divisor may be any number, and so cancels nothing.
        if (sum(powers) if self.unit.powers else max(powers, default=0)) > 0:
            return amounts[0] if len(amounts) == 1 else _Role(is_amount=True)
        loose = tuple(share for own in roles for share in own.loose)
        if product.unit.dimension:
            return _Role(loose=loose)
        # A rate's unit cancels that of its step, so it may only seem to leave a fraction.
        units = (share.node.unit for share in loose)
        has_rate = any(unit.dimension or self._is_fraction(unit) for unit in units)
        if self._is_fraction(product.unit) and not has_rate:  # as in blank/m
            return _Role(is_amount=True)
        return _Role(loose=(_Share(product),) if loose else ())

    def _is_fraction(self, unit: Unit) -> bool:
        """Whether a unit with no dimension says what it is a fraction of, or is the quantity's."""
        kinds = {*FRACTION_KINDS, *(symbol.dimension for symbol, _ in self.unit.powers), ()}
        return any(
            symbol.factor == self.unit.factor
            if is_share_sign(symbol.text)
            else symbol.dimension in kinds
            for symbol, power in unit.powers
            if power > 0
        )

    def _makes_a_fraction(self, conversion: nodes.Conversion) -> bool:
        """Whether it takes a ratio such as s/m for a fraction by mass, volume or amount.

        An error in % or in µV/V is such a ratio by its nature.
        """
        if not self.unit.share or conversion.unit.dimension or conversion.origin < Origin.CONSTANT:
            return False
        partners = conversion.partners.terms if conversion.partners else ()
        return conversion.is_stated or any(self.roles[own].is_amount for own in partners)


def _is_input(use: Node) -> bool:
    return isinstance(use, nodes.Use) and not isinstance(use.operands[0], nodes.Result)


def _is_written_with_of(product: nodes.Product) -> bool:
    """`r of x` is written out as a marked number times abs(x). It says that x is an amount."""
    part, whole, *_ = (*product.operands, None)
    is_marked = isinstance(part, nodes.Declared | nodes.Number) and part.origin > Origin.LITERAL
    is_size = isinstance(whole, nodes.Operation) and whole.name == "abs"
    return is_marked and is_size and not product.unit.dimension
