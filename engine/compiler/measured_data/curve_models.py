"""The `model` of a calibration, as a graph in x and its parameters."""

import numpy as np

from engine.compiler.dimensions.checker import Checker
from engine.compiler.tree.lower import lower_function
from engine.compiler.tree.making import like
from engine.compiler.tree.nodes import Formula, Node, Origin, Result, Unknown
from engine.documents.specs.entry import Entry
from engine.methods.calibration.nonlinear import LOGISTIC, CurveModel
from engine.notation.grammar import syntax
from engine.notation.grammar.parser import parse_equation, without_own_name
from engine.notation.grammar.scanner import Surroundings
from engine.notation.grammar.shares import as_products
from engine.support.arrays import Array
from engine.support.fixes import spelling, suggest
from engine.support.problems import nearest, quoted


def read_model(entry: Entry) -> tuple[CurveModel, Array | None]:
    """Returns the model and the first guess of its parameters. A 4PL finds its own guess."""
    fix = "fit a polynomial, which takes 'u_x'; or add its effect to 'u_y', as slope times u_x"
    entry.refuse_unsupported("u_x", where="beside 'model'", fix=fix)
    polynomial = suggest(
        "Fit the polynomial",
        entry.changed({key: None for key in ("model", "start") if key in entry}),
    )
    fix = "keep either the model or the polynomial's keys"
    entry.refuse("degree", "intercept", because="beside 'model'", fix=fix, meanings=[polynomial])
    text, start = entry["model"], entry.section("start")
    is_logistic = text.text.casefold() == "4pl"
    if is_logistic:
        entry.refuse("start", because="as 4PL finds its own")
    names = ("a", "b", "c", "d") if is_logistic else tuple(start)
    with text.noting() as notes:
        # Every word is a name here, since a model relates plain numbers.
        written = LOGISTIC if is_logistic else text.written
        found = parse_equation(written, "y", Surroundings(lambda _: True))[0]
        notes.ask(*found.doubts)
    tree = found.tree
    used = {use.name: use for use in syntax.names(tree)}
    for name, use in used.items():
        if name not in ("x", *names) and not syntax.is_pi(name):
            message, fix = f"{quoted(name)} is neither x nor a parameter", "give it a first guess"
            near = spelling(name, *nearest(name, ["x", *names]))
            raise text.locate(use.offset).failure(
                "unknown-name", message, f"{fix} under 'start'", *near
            )
    if "x" not in used or not names:
        raise text.error(
            "bad-calibration", "the model needs x and a parameter", "write it like a + b*x"
        )
    if start:
        idle = (name for name in start if name not in used or name == "x")
        entry["start"].refuse(*idle, because="as it is no parameter of the model")
    if syntax.units(found.tree):
        message = "a model relates the numbers of x and y, and this one has a unit"
        raise text.error("dimension-mismatch", message, "remove it, or put * before a name")
    arguments: dict[str, Node] = {
        name: Unknown(place=text.location, origin=Origin.INPUT, guess=1.0) for name in ("x", *names)
    }
    checker = Checker(
        arguments.get, lambda _: text.location, Formula(""), converts=False, has_unit=False
    )
    graph = lower_function(
        like(Result, checker.check(as_products(tree, lambda _: None))), list(arguments.values())
    )[0]
    model = CurveModel(
        LOGISTIC if is_logistic else without_own_name(" ".join(text.text.split())),
        names,
        tuple(graph.steps),
    )
    return model, None if is_logistic else np.array([item.number for item in start.values()], float)
