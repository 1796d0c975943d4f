"""A call of a spec's own function, written out in the graph."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from engine.compiler.building.assembly import Function, Scope
from engine.compiler.dimensions.compiler import Compiler, Context
from engine.compiler.dimensions.terms import Origin, Term, named_term
from engine.model.graph.steps import Guard
from engine.notation.equations import syntax
from engine.notation.units import PURE
from engine.notation.units.scale import Scale
from engine.support import limits
from engine.support.problems import Location, SpecError


@dataclass(frozen=True)
class Calls:
    scope: Scope
    lift: Callable[[Term], Term] = lambda term: term  # into the graph of a `solves`
    is_nested: bool = False

    def __call__(self, node: syntax.OwnCall, caller: Compiler) -> Term:
        function, place = self.scope.function(node.function), caller.context.locate(node.offset)
        if function is None:
            raise SpecError([])  # its own error is reported
        self._check(function, caller, place)
        try:
            return self._outcome(function, node, caller, place)
        except RecursionError:
            if self.is_nested:
                raise
            message = f"the functions under {node.function} are nested too deeply"
            raise place.failure("too-large", message, "make some of them intermediates") from None

    def _check(self, function: Function, caller: Compiler, place: Location) -> None:
        assembly, name = self.scope.assembly, function.record.name
        if not self.is_nested:
            if assembly.written_out + function.size > limits.FUNCTION_NODES:
                message = f"written out, the calls up to this one of {name} exceed the limit of "
                message += f"{limits.FUNCTION_NODES} terms"
                fix = "where a function repeats a call, make that call a step"
                raise place.failure("too-large", message, fix)
            assembly.written_out += function.size
        if function.takes and function.scope.file.checked != caller.context.checked:
            message = f"{name} takes numbers of its own units, but 'units: labels' converts nothing"
            raise place.failure("dimension-mismatch", message, "remove 'units: labels'")

    def _outcome(
        self, function: Function, node: syntax.OwnCall, caller: Compiler, place: Location
    ) -> Term:
        graph, table, scale = caller.graph, function.record.table, function.scale
        outer = caller.for_quantities() if function.takes else caller
        given = {}
        for position, (name, part) in enumerate(zip(node.parameters, node.arguments, strict=True)):
            term = outer.term(part)
            if function.takes or table:
                wanted = function.takes[position] if function.takes else Scale()
                term = _number(term, wanted, f"{name} of {node.function}", outer, part)
            given[name] = term
        if table:
            (x,) = given.values()
            if not table.is_linear and table.x[0] > 0:
                message = f"{table.name} is read at a negative number, and gives its first row"
                fix = "pass abs(...) of it, or start the table with a row at 0"
                graph.guard(x.step, place.warning("extrapolation", message, fix), 0)
            term = Term(graph.look_up(table, x.step, place), origin=max(x.origin, Origin.CONSTANT))
        else:
            term = self._body(function, given, outer, place)
        if (function.takes or table) and caller.context.checked:
            scale = scale.of_outcome()
            origin, name = max(term.origin, Origin.MARKED), function.record.name
            term = named_term(term.step, scale, origin, name, graph.estimate(term.step))
        if caller.context.number and (function.takes or table):
            term = Term(term.step, PURE, term.origin)
        term = replace(term, step=graph.apply("copy", term.step, location=place))
        graph.guards += [
            _guard(function, name, given[name], term, place) for name in function.record.valid
        ]
        is_main = graph is self.scope.assembly.graph
        self.scope.assembly.calls.append((function, term.step if is_main else None))
        return term

    def _body(
        self, function: Function, given: dict[str, Term], caller: Compiler, place: Location
    ) -> Term:
        graph, own, checked = caller.graph, dict(given), caller.context.checked
        is_numbers = bool(function.takes or caller.context.number) and checked

        def quantity(name: str) -> Term | None:
            """Under `of: {name: unit}`, only a further call asks for one."""
            if function.takes and name in given and checked:
                term, scale = given[name], function.takes[list(given).index(name)]
                return named_term(term.step, scale, term.origin, name, graph.estimate(term.step))
            if name in own or not (found := function.scope.find(name)):
                return own.get(name)
            if found.term is None:
                raise SpecError([])
            return self.lift(found.term)

        def number(name: str, where: Location) -> Term | None:
            term = own.get(name) or quantity(name)
            if term and term.unit.powers:
                message = f"{name} is in {term.unit}, but {function.record.name} is for numbers"
                raise where.failure("dimension-mismatch", message, "pass it as an argument")
            return term

        calls = Calls(function.scope, self.lift, is_nested=True)
        for name, (text, tree) in function.body.items():
            has_unit = not name and "unit" in function.entry
            context = Context(
                quantity, text.locate, checked, has_unit, number if is_numbers else None, calls
            )
            compiler = Compiler(graph, context, replace(caller.log, as_numbers=""))
            own[name] = compiler.term(tree)
            if has_unit and checked and not function.takes:
                scale, title = function.scale, function.record.name
                term, value_kind = compiler.restated(
                    own[name], scale, place, title, scale.value_kind
                )
                scale = replace(scale, value_kind=value_kind)
                own[name] = named_term(term.step, scale, term.origin, "", graph.estimate(term.step))
        return own[""]


def _number(term: Term, wanted: Scale, role: str, caller: Compiler, node: syntax.Node) -> Term:
    place, unit = caller.context.locate(node.offset), wanted.unit
    if not caller.context.checked:
        return term
    is_bare = term.origin == Origin.LITERAL and unit.powers
    if term.unit.dimension != unit.dimension or is_bare:
        message = f"the argument {role} must be {unit.described}, but is {term.unit.described}"
        fix = "check the order of the arguments and their units"
        fix += f"; a number takes its unit as 20 [{unit}]" * bool(unit.powers)
        raise place.failure("dimension-mismatch", message, fix)
    return caller.as_number(term, unit, place)


def _guard(function: Function, name: str, argument: Term, outcome: Term, place: Location) -> Guard:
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
    return Guard.within(argument.step, (low, high), problem, outcome.step)
