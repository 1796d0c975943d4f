"""A constant of 2 % converts into mg/kg, but in an amount or a limit it may be meant as a share."""

from collections.abc import Iterator, Sequence

from engine.compiler.tree import nodes
from engine.compiler.tree.making import applied, like, number, scaled
from engine.compiler.tree.nodes import Node, Origin
from engine.notation.grammar.shares import SHARES, SHARES_IN_WORDS
from engine.notation.units.scale import Scale
from engine.support.problems import Location

_SIGNS = (*SHARES, *SHARES_IN_WORDS)
_KEEP_UNITS = ("abs", "add", "max", "min", "hypot")


def share_guards(formula: Node, is_limit: bool, scale: Scale) -> Iterator[nodes.Guarded]:
    """They are guards, because a point, a batch's row or `--set` may change the constant."""
    terms = [] if scale.unit.dimension else _terms(formula, scale)
    for term in (term for term in terms if _is_named_share(term, scale)):
        one = f"{term.unit.factor / scale.unit.factor:.6g} {scale.shown}".strip()
        message = f"this term is converted, with 1 {term.unit} as {one}, but may be a share"
        how = "add 'of value' or 'of' and a name"
        if isinstance(term, nodes.Product):  # 'of' would take only its last factor
            how = "multiply it by abs(value) or by a name"
        fix = f"for a share, {how}; if not, give it the quantity's unit"
        problem = term.place.warning("ambiguous-amount", message, fix)
        if is_limit and not scale.unit.powers:
            wholes = [own for own in terms if own is not term and str(own.unit) not in _SIGNS]
            gap = applied("multiply", term.place, term, _zero_if_neutral(wholes, term.place))
            yield like(nodes.Guarded, gap, ends=(0.0, 0.0), problem=problem)
        elif is_limit and len(terms) == 1:  # alone, it is a fraction if it can be one
            ends = (0.0, 1 / scale.unit.factor)
            yield like(nodes.Guarded, formula, ends=ends, is_stated=True, problem=problem)
        else:
            yield like(nodes.Guarded, term, ends=(0.0, 0.0), problem=problem)


def _zero_if_neutral(wholes: Sequence[Node], place: Location) -> Node:
    """For a ratio, 0 + r and 1 + r mean what they show, but 100 + r may not."""
    size: Node = number(0.0, place)
    for whole in wholes:
        size = applied("add", place, size, applied("abs", place, scaled(whole, whole.unit.factor)))
    return applied("multiply", place, size, applied("subtract", place, size, number(1.0, place)))


def _is_named_share(term: Node, scale: Scale) -> bool:
    if term.unit.factor == scale.unit.factor:
        return False
    is_in_sign = str(term.unit) in _SIGNS
    if not isinstance(term, nodes.Product):
        return is_in_sign and isinstance(term, nodes.Use) and term.origin < Origin.INPUT
    factors = [own for _, own in _telling_factors(term, scale)]
    if len(factors) == 2 and all(own.unit.dimension for own in factors):  # as %/h times min
        return any(symbol.text in _SIGNS and power == 1 for symbol, power in term.unit.powers)
    if any(map(_is_whole, factors)):
        return False
    has_whole = not (scale.unit.powers or all(own.unit.powers for own in factors))
    return is_in_sign and term.origin >= Origin.CONSTANT and not has_whole


def _terms(node: Node, scale: Scale) -> list[Node]:
    """What is added, compared or chosen between, and so is an amount of the quantity itself."""
    parts: tuple[Node, ...]
    match node:
        case nodes.Sum() | nodes.Conversion() | nodes.Result():
            parts = node.operands
        case nodes.Declared() | nodes.Call() if node.unit == node.operands[0].unit:
            parts = node.operands[:1]
        case nodes.Operation() if node.name in _KEEP_UNITS:
            parts = node.operands
        case nodes.Operation(name="sqrt") | nodes.Power(exponent=0.5):
            squares = _terms(node.operands[0], scale)
            parts = tuple(base for own in squares for base in _bases(own, scale))
            if not parts:
                return [node]
        case nodes.Choice():
            parts = node.branches
        case nodes.Product():
            return _scaled_terms(node, scale)
        case _:
            return [node]
    return [term for part in parts for term in _terms(part, scale)]


def _bases(node: Node, scale: Scale) -> Sequence[Node]:
    """What is squared in r^2, in r*r/3 and in a covariance r*s; otherwise nothing."""
    if isinstance(node, nodes.Power) and node.exponent == 2:
        return node.operands[:1]
    if isinstance(node, nodes.Product):
        match _telling_factors(node, scale):
            case [(1, first), (1, second)] if first.unit == second.unit:
                return first, second
            case [(1, only)]:
                return _bases(only, scale)
    return ()


def _telling_factors(product: nodes.Product, scale: Scale) -> list[tuple[int, Node]]:
    factors = zip(product.powers, product.operands, strict=True)
    return [(power, own) for power, own in factors if not _only_scales(own, scale)]


def _scaled_terms(product: nodes.Product, scale: Scale) -> list[Node]:
    """The terms of the one factor that the others only scale, as in 1.1*(ref + r)."""
    factors = _telling_factors(product, scale)
    if len(factors) != 1 or factors[0][0] != 1:
        return [product]
    whole = factors[0][1]
    terms = _terms(whole, scale)
    is_lone_share = _is_named_share(terms[0], scale) and not _is_whole(whole)
    return terms if len(terms) > 1 or is_lone_share else [product]


def _is_whole(factor: Node) -> bool:
    """'of' takes the size of what follows, which the spec thus says is the whole of a share."""
    return isinstance(factor, nodes.Operation) and factor.name == "abs"


def _only_scales(factor: Node, scale: Scale) -> bool:
    """If the quantity has no unit, a plain constant may be the whole that a share is of."""
    is_plain_constant = factor.origin == Origin.CONSTANT and not factor.unit.powers
    is_number = factor.origin < Origin.CONSTANT and str(factor.unit) in ("", "1", *_SIGNS)
    return not _is_whole(factor) and (is_number or (is_plain_constant and bool(scale.unit.powers)))
