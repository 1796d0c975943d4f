"""The chain rule, from a quantity back through the names that it uses."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from graphlib import TopologicalSorter

import sympy

from engine.evaluation.formulae.steps import Partials, Steps
from engine.evaluation.formulae.symbols import Expression, Symbol


def chain_back(
    quantity: Symbol,
    own: Partials,
    partials_of: Callable[[Symbol], Partials | None],
    steps: Steps,
) -> Partials:
    """The derivative of `quantity` by each name that it reaches.

    `own` has its derivatives by the names in its equation. `partials_of` gives the same for a name
    that the chain goes through, and None for one where it ends. A long derivative on the way
    becomes a step, so the formulae grow only in proportion to the equations.
    """
    inner: dict[Symbol, Partials | None] = {}
    waiting = list(own)
    while waiting:
        symbol = waiting.pop()
        if symbol not in inner:
            inner[symbol] = partials_of(symbol)
            waiting += inner[symbol] or ()
    order = TopologicalSorter({symbol: list(used or ()) for symbol, used in inner.items()})

    terms = defaultdict(list, {symbol: [derivative] for symbol, derivative in own.items()})
    found: Partials = {}
    for symbol in reversed(list(order.static_order())):
        outer = found[symbol] = sum_of(terms[symbol])
        if partials := inner[symbol]:
            if outer is not None:
                outer = steps.shortened(outer, quantity, symbol)
            for used, partial in partials.items():
                terms[used].append(product_of(outer, partial))
    return found


def sum_of(terms: Sequence[Expression | None]) -> Expression | None:
    if any(term is None for term in terms):
        return None
    return sympy.Add(*terms)


def product_of(first: Expression | None, second: Expression | None) -> Expression | None:
    if first is None or second is None:
        return None
    return first * second
