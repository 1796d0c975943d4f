"""A call of a spec's own function, written out in the typed tree."""

import math
from dataclasses import dataclass, replace

from engine.compiler.definitions.lists import listed
from engine.compiler.dimensions.checker import Checker
from engine.compiler.dimensions.reductions import reduced
from engine.compiler.names.namespace import Function
from engine.compiler.scope import Scope
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.making import declared, like, used
from engine.compiler.tree.nodes import Node, Origin, next_serial
from engine.model.graph.look_up import LookUp
from engine.model.type_a import PooledReadings, Readings
from engine.notation.grammar import syntax
from engine.notation.units.scale import Scale
from engine.support import limits
from engine.support.arrays import Interval
from engine.support.problems import Location, Problem, SpecError


@dataclass(frozen=True)
class Calls:
    scope: Scope
    is_nested: bool = False

    def __call__(self, call: syntax.OwnCall, caller: Checker) -> Node:
        function, place = self.scope.namespace.function(call.function), caller.locate(call)
        if self.scope.namespace.is_built_in(call.function):
            if call.function == "readings":
                return self._readings(call.arguments[0], caller)
            return reduced(call.function, caller.check(call.arguments[0]), place)
        if function is None:
            raise SpecError([])  # the function's own error is already reported
        self._check(function, caller, place)
        try:
            return self._written_out(function, call, caller, place)
        except RecursionError:
            if self.is_nested:
                raise
            message = f"the functions under {call.function} are nested too deeply"
            raise place.failure("too-large", message, "make some of them intermediates") from None

    def _readings(self, argument: syntax.Node, caller: Checker) -> Node:
        """An input's readings as exact numbers. A point's or a row's own take their place."""
        place = caller.locate(argument)
        is_name = isinstance(argument, syntax.Name) and not (self.is_nested or caller.number)
        found = self.scope.get(argument.name) if isinstance(argument, syntax.Name) else None
        source = found.source if found and is_name else None
        statements = [part.statement for part in source.components] if source else []
        series = [own for own in statements if isinstance(own, Readings | PooledReadings)]
        count = self.scope.file.variant.counts.get(source.name, 0) if source else 0
        if source and not statements and source.origin == Origin.INPUT:
            raise SpecError([])  # the error in its statement is already reported
        if source is None or len(series) != 1 or not (series[0].readings or count):
            message = "readings() takes the name of an input that has one series of 'readings'"
            fix = "give it 'readings'; in a function or under 'numbers_in', pass the list in"
            raise place.failure("equation-syntax", message, fix)
        known, values = self.scope.written_out.readings, list(series[0].readings)
        if count not in (0, len(values)):  # The points give them. These only stand in.
            values = [estimate(source) * (1 + 1e-3 * index) for index in range(count)]
        if source not in known:
            known[source] = listed(
                [
                    replace(
                        source,
                        serial=next_serial(),
                        origin=Origin.CONSTANT,
                        name=f"reading {index + 1} of {source.name}",
                        value=value,
                        components=(),
                        is_mean=False,
                        stand_in=None,
                        reading=(source, index),
                    )
                    for index, value in enumerate(values)
                ]
            )
        return used(known[source] if caller.converts else declared(known[source]), place)

    def _check(self, function: Function, caller: Checker, place: Location) -> None:
        written_out, name = self.scope.written_out, function.record.name
        if not self.is_nested:
            if written_out.nodes + function.size > limits.FUNCTION_NODES:
                message = f"written out, the calls up to this one of {name} exceed the limit of "
                message += f"{limits.FUNCTION_NODES} terms"
                fix = "where a function repeats a call, make that call a step"
                raise place.failure("too-large", message, fix)
            written_out.nodes += function.size
        if function.takes and function.namespace.file.checked != caller.converts:
            message = f"{name} takes numbers of its own units, but 'units: labels' converts nothing"
            raise place.failure("dimension-mismatch", message, "remove 'units: labels'")

    def _written_out(
        self, function: Function, call: syntax.OwnCall, caller: Checker, place: Location
    ) -> Node:
        record = function.record
        takes_numbers = bool(function.takes or record.table)
        outer = caller.for_quantities() if function.takes else caller
        given = {}
        for position, (name, part) in enumerate(zip(call.parameters, call.arguments, strict=True)):
            given[name] = outer.check(part)
            if takes_numbers:
                wanted = function.takes[position] if function.takes else Scale()
                role = f"{name} of {call.function}"
                given[name] = _number(given[name], wanted, role, outer, outer.locate(part))
        if record.table:
            (x,) = given.values()
            steps = {"": _looked_up(record.table, x, place)}
        else:
            steps = self._body(function, given, outer, place)
        outcome = steps.pop("")
        if takes_numbers and caller.converts:
            outcome = declared(outcome, function.scale.of_outcome(), record.name, Origin.MARKED)
        if takes_numbers and caller.number:
            outcome = declared(outcome)
        return like(
            nodes.Call,
            outcome,
            place,
            operands=(outcome, *given.values(), *steps.values()),
            function=record,
            ranges=tuple(_valid_range(function, name, given[name], place) for name in record.valid),
        )

    def _body(
        self, function: Function, given: dict[str, Node], caller: Checker, place: Location
    ) -> dict[str, Node]:
        """Returns the function's steps, and its outcome under the empty name."""
        scope, steps = self.scope.of(function.namespace), dict[str, Node]()
        is_for_numbers = bool(function.takes or caller.number) and caller.converts

        def quantity(name: str) -> Node | None:
            if function.takes and name in given and caller.converts:
                # Only a further call asks for an argument with its unit.
                return declared(given[name], function.takes[list(given).index(name)], name)
            if name in given or name in steps:
                return given.get(name) or steps[name]
            return scope.require(name, place).node if scope.knows(name) else None

        def number(name: str, where: Location) -> Node | None:
            node = given.get(name) or quantity(name)
            if node and node.unit.powers:
                message = f"{name} is in {node.unit}, but {function.record.name} is for numbers"
                raise where.failure("dimension-mismatch", message, "pass it as an argument")
            return node

        for name, (text, tree) in function.body.items():
            checker = replace(
                caller,
                quantity=quantity,
                locate=text.place_of,
                formula=replace(caller.formula, advice="", may_be_for_numbers=False),
                has_unit=not name and "unit" in function.entry,
                number=number if is_for_numbers else None,
                call=Calls(scope, is_nested=True),
            )
            steps[name] = checker.check(tree)
            if checker.has_unit and caller.converts and not function.takes:
                scale, title = function.scale, function.record.name
                node, kind = checker.restated(steps[name], scale, place, title, scale.value_kind)
                steps[name] = declared(node, replace(scale, value_kind=kind))
        return steps


def _looked_up(table: LookUp, x: Node, place: Location) -> Node:
    if not table.is_linear and table.x[0] > 0:
        message = f"{table.name} is read at a negative number, and gives its first row"
        fix = "pass abs(...) of it, or start the table with a row at 0"
        problem = place.warning("extrapolation", message, fix)
        x = like(nodes.Guarded, x, ends=(0, math.inf), problem=problem)
    origin = max(x.origin, Origin.CONSTANT)
    return nodes.Interpolation(place=place, origin=origin, operands=(x,), table=table)


def _number(node: Node, wanted: Scale, role: str, caller: Checker, place: Location) -> Node:
    if not caller.converts:
        return node
    unit = wanted.unit
    is_bare = node.origin == Origin.LITERAL and unit.powers
    if node.unit.dimension != unit.dimension or is_bare:
        message = f"the argument {role} must be {unit.described}, but is {node.unit.described}"
        fix = "check the order of the arguments and their units"
        if unit.powers:
            fix += f"; a number takes its unit as 20 [{unit}]"
        raise place.failure("dimension-mismatch", message, fix)
    return caller.as_number(node, unit, place)


def _valid_range(
    function: Function, name: str, argument: Node, place: Location
) -> tuple[Node, Interval, Problem]:
    record = function.record
    low, high = record.valid[name]
    if argument.unit.powers:
        message = f"'valid' does not say which unit its numbers for {name} are in"
        fix = f"list the arguments with their units, as in 'of: {{{name}: {argument.unit}}}'"
        raise function.entry["valid"].error("missing-key", message, fix)
    span = f"{low:.12g} to {high:.12g} {record.parameters[name]}".strip()
    problem = place.warning(
        "extrapolation",
        f"{record.name} holds for {name} from {span}, and is used outside that",
        "check the value and its unit, or use a formula that holds there",
    )
    return argument, (low, high), problem
