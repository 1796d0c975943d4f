"""Which name with no unit would make dimensions agree, and which units it may be in."""

from collections.abc import Iterator
from fractions import Fraction

from engine.compiler.tree import nodes
from engine.compiler.tree.nodes import Node, in_order
from engine.notation.units import Unit, parse_unit
from engine.notation.units.unit import in_yaml
from engine.support.fixes import Rekey, Suggestion, suggest

_USUAL = (
    "g mg kg µg mL L µL m^3 mm m µm nm s min h degC K V mV A mA ohm Pa kPa bar N W "
    "mg/L g/mL kg/m^3 g/mol mol/L 1/K"
)
_IN_WATER = {"ppm": "mg/L", "ppb": "µg/L"}  # as chemists say of a solution
_MOST_NAMES = 3
_MOST_UNITS = 5
_MOST_STEPS = 200


def giving_units(node: Node, wanted: Unit, *beside: Node) -> Iterator[Suggestion]:
    """The units that the spec uses come first. `beside` are other terms that have some."""
    powers = {own: power for own, power in _powers(node).items() if power}
    lacking = {own: power for own, power in powers.items() if not own.scale.has_unit}
    for source, power in powers.items():
        unit = _IN_WATER.get(str(source.unit))
        if unit and (node.unit * parse_unit(unit) ** power).dimension == wanted.dimension:
            yield suggest(f"{source.name} is in {unit}", Rekey({"unit": unit}, of=source.place))
    stated = [own.unit for own in in_order([node, *beside]) if isinstance(own, nodes.Source)]
    for source, power in list(lacking.items())[:_MOST_NAMES]:
        exact = (wanted / node.unit) ** (1 / power)
        units = [*stated, wanted, exact, *map(parse_unit, _USUAL.split())]
        fitting = {
            (own.factor, own.zero): str(own)
            for own in reversed(units)
            if own.dimension == exact.dimension
        }
        spelt = dict.fromkeys(str(own) for own in units if str(own) in fitting.values())
        for unit in list(spelt)[:_MOST_UNITS]:
            step = Rekey({"unit": in_yaml(unit)}, of=source.place)
            yield suggest(f"{source.name} is in {unit}", step)


def _powers(root: Node) -> dict[nodes.Source, Fraction]:
    """The power with which the unit of each source would reach the node."""
    found: dict[nodes.Source, Fraction] = {}
    waiting = [(root, Fraction(1))]
    for _ in range(_MOST_STEPS):
        if not waiting:
            break
        node, power = waiting.pop(0)
        match node:
            case nodes.Source():
                found[node] = found.get(node, Fraction(0)) + power
            case nodes.Product():
                pairs = zip(node.operands, node.powers, strict=True)
                waiting += [(factor, power * own) for factor, own in pairs]
            case nodes.Power() if node.fraction:
                waiting.append((node.operands[0], power * node.fraction))
            case nodes.Operation(name="sqrt"):
                waiting.append((node.operands[0], power / 2))
            case nodes.Use() | nodes.Result() | nodes.Scaled() | nodes.Guarded() | nodes.Call():
                waiting.append((node.operands[0], power))
            case nodes.Operation(name="abs") | nodes.Sum() if not node.operands[1:]:
                waiting.append((node.operands[0], power))
    return found
