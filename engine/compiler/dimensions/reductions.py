"""The functions that make one number of a list."""

from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.making import like
from engine.compiler.tree.nodes import Degrees, Node, Origin
from engine.compiler.tree.positions import Summand, combined
from engine.notation.units import parse_unit
from engine.notation.units.scale import DIFFERENCE
from engine.support.problems import Location


def reduced(function: str, argument: Node, place: Location) -> Node:
    if not argument.length:
        message = f"{function} takes a list, but this is one number"
        fix = "give it a quantity whose 'value' is a list, or readings(x) of an input"
        if function in ("min", "max"):
            fix += f"; or two numbers, as in {function}(a, b)"
        raise place.failure("equation-syntax", message, fix)
    if function == "count":
        return nodes.Count(place=place, origin=Origin.MARKED, value=argument.length, of=argument)
    if function == "sd" and argument.length < 2:
        raise place.failure("not-finite", "one element has no sd", "give two or more")
    if function == "sum":
        summands = combined([(argument.summands, argument.length)])
        return like(nodes.Reduction, argument, place, name=function, summands=summands)
    node = like(nodes.Reduction, argument, place, name=function)
    if function != "sd" or not argument.summands:
        return node
    # The scatter of values on a scale is a difference.
    unit = parse_unit(argument.unit.zero.step) if argument.unit.zero else argument.unit
    summand = Summand("", None, estimate(node) * unit.factor, DIFFERENCE)
    summands = ((summand, 1.0),) if unit.is_temperature else ()
    return like(
        nodes.Reduction,
        argument,
        place,
        name=function,
        unit=unit,
        summands=summands,
        degrees=Degrees.NONE,
    )
