"""The named steps that formulae are written through."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy

from engine.evaluation.formulae.symbols import (
    Expression,
    Symbol,
    derivatives,
    difference_in,
    is_longer,
    is_real,
    number_of,
)
from engine.notation.units.scale import Scale

MOST_STEPS = 2000  # The formulae of one spec may use this many steps.
MOST_PARTS = 60  # A formula or a term with no more parts than this is written in one piece.
_FEW_PARTS = 10  # A derivative as short as this is not worth a name.

# The derivative by each name. It is None where it has no formula.
Partials: TypeAlias = dict[Symbol, Expression | None]
# It gives the value of a step of the model's graph, at the estimates of one point.
Values: TypeAlias = Callable[[int], float]


class TooManySteps(Exception):
    """The formulae of a spec have reached `MOST_STEPS`."""


@dataclass(frozen=True)
class Step:
    symbol: Symbol
    place: int  # A step comes after all those that it uses.
    # A function in place of an expression gives it for the estimates of each point.
    formula: Expression | Callable[[Values], Expression]
    uses: frozenset[Symbol]
    is_numbered: bool  # It is called s_1, s_2 and so on when it is printed.
    derivative_of: tuple[Symbol, Symbol] | None  # The step is ∂first/∂second.

    @property
    def is_for_point(self) -> bool:
        return not isinstance(self.formula, sympy.Basic)


class Steps:
    def __init__(self, scales: Mapping[str, Scale], varying: Iterable[str]) -> None:
        """`scales` has all names of the model, and `varying` those that are not constants."""
        self._scales, self.taken = scales, set(scales)
        self.varying = {sympy.Symbol(name) for name in varying}
        self._steps: dict[Symbol, Step] = {}
        self._terms: dict[Symbol, Sequence[Expression]] = {}
        self._partials: dict[Symbol, Partials] = {}
        self._unreal: set[Symbol] = set()
        self._stems = {name.partition(".")[0] for name in self.taken if "." in name}

    def number_of(self, quantity: Expression, unit: str) -> Expression:
        """A report shows a difference in degC as it does a temperature, so the formula says so."""
        scale = self._scales.get(quantity.name) if quantity.is_Symbol else None
        is_difference = scale is not None and scale.unit.is_temperature and not scale.is_position
        return number_of(quantity, difference_in(unit) if is_difference and unit else unit)

    def free_name(self, wanted: str) -> str:
        name = _first_free(wanted, self.taken)
        self.taken.add(name)
        return name

    def free_stem(self, wanted: str) -> str:
        """What the steps of one call or one curve start with, as `f` in `f.t`."""
        stem = _first_free(wanted, self._stems)
        self._stems.add(stem)
        return stem

    def add(
        self,
        expression: Expression,
        name: str = "",
        derivative_of: tuple[Symbol, Symbol] | None = None,
    ) -> Symbol:
        """Give an expression a name. Without `name`, it gets a number."""
        symbol = self._added(name, expression, expression.free_symbols, derivative_of)
        if not self.is_printable(expression):
            self._unreal.add(symbol)
        if derivative_of is None and expression.free_symbols & self.varying:
            self.varying.add(symbol)
            self._terms[symbol] = sympy.Add.make_args(expression)
        return symbol

    def add_for_point(
        self, formula: Callable[[Values], Expression], name: str, uses: Iterable[Symbol] = ()
    ) -> Symbol:
        """Add a step whose formula depends on the estimates, such as the slope of a table."""
        return self._added(name, formula, uses, None)

    def shortened(self, derivative: Expression, of: Symbol, by: Symbol) -> Expression:
        """A derivative as it is if it is short, and otherwise the name that it gets."""
        if is_longer(derivative, _FEW_PARTS):
            return self.add(derivative, derivative_of=(of, by))
        return derivative

    def is_printable(self, expression: Expression) -> bool:
        return is_real(expression) and not expression.free_symbols & self._unreal

    def differentiate(self, terms: Iterable[Expression]) -> Partials:
        """The derivative of a sum by each name, from only the terms that hold that name."""
        parts: defaultdict[Symbol, list[Expression]] = defaultdict(list)
        for term in terms:
            for symbol, derivative in derivatives(term, self.varying):
                parts[symbol].append(derivative)
        return {symbol: sympy.Add(*own) for symbol, own in parts.items()}

    def partials(self, symbol: Symbol) -> Partials | None:
        """The derivatives of a step by the names in it. None for any other name."""
        if symbol in self._terms and symbol not in self._partials:
            self._partials[symbol] = self.differentiate(self._terms[symbol])
        return self._partials.get(symbol)

    def behind(self, symbols: Iterable[Symbol]) -> list[Step]:
        """The steps that these names need, each after those that it uses."""
        found: dict[Symbol, Step] = {}
        waiting = list(symbols)
        while waiting:
            symbol = waiting.pop()
            if symbol in self._steps and symbol not in found:
                found[symbol] = self._steps[symbol]
                waiting += found[symbol].uses
        return sorted(found.values(), key=lambda step: step.place)

    def _added(
        self,
        name: str,
        formula: Expression,
        uses: Iterable[Symbol],
        derivative_of: tuple[Symbol, Symbol] | None,
    ) -> Symbol:
        place = len(self._steps)
        if place >= MOST_STEPS:
            raise TooManySteps
        # No name in a spec starts with ~, and SymPy prints such a factor last.
        symbol = sympy.Symbol(self.free_name(name) if name else f"~{place:05}")
        needed = frozenset((*uses, *(derivative_of or ())))
        self._steps[symbol] = Step(symbol, place, formula, needed, not name, derivative_of)
        return symbol


def _first_free(wanted: str, taken: set[str]) -> str:
    name, count = wanted, 1
    while name in taken:
        count += 1
        name = f"{wanted}_{count}"
    return name
