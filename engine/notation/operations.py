"""The one table of operations. A new function is one entry here."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from engine.support.arrays import Array, Mask

Function = Callable[..., Array]
Relation = Callable[[Array, float], Any]
# This says what the unit checker does with the arguments.
UnitRule = Literal[
    "pure", "angle", "same", "root", "common", "ratio", "extreme", "if", "change", "gauge"
]


@dataclass(frozen=True)
class Kink:
    """Where an operation is not smooth."""

    kind: Literal["kink", "step"]
    # It takes the arguments' values, and a function that says how far each may move.
    is_near: Callable[[Sequence[Array], Callable[[int], Array]], Mask]


@dataclass(frozen=True)
class Operation:
    name: str
    value: Function
    # A call has at least and at most so many arguments. It is None for a sign, such as +.
    arity: tuple[int, int | None] | None = (1, 1)
    units: UnitRule = "pure"
    # It builds the SymPy expression from the arguments. The default is SymPy's own function.
    form: Callable[..., Any] | None = None
    # It says where a derivative is zero although its formula gives 0/0.
    is_flat: Callable[..., Any] | None = None
    # It gives the first derivative where `form` cannot. The higher ones are then zero.
    slope: Function | None = None
    # It builds the printed derivative of a function that SymPy would rewrite, as `form` builds.
    printed: Callable[..., Any] | None = None
    kink: Kink | None = None
    is_linear: bool = False
    gives_radians: bool = False
    has_cut: bool = False  # Its value is an angle, and a turn more is the same angle.
    # Scaling its arguments by s scales it by s^degree. With a degree of 0, that at most adds to it.
    degree: float | None = None
    # A choice takes its second argument if its first has this relation to zero, else its third.
    relation: Relation | None = None
    usage: str = "x"
    mathml: str | None = None  # This is set around the arguments in place of name(arguments).
    also_called: str = ""  # Other programs use these names. They only serve to suggest ours.


def _sign(name: str, value: Function, form: Callable[..., Any], **more: Any) -> Operation:
    return Operation(name, value, None, form=form, **more)


def _choice(name: str, relation: Relation, kink: Kink, **more: Any) -> Operation:
    def value(switch: Array, first: Array, second: Array) -> Array:
        return np.where(np.isnan(switch), np.nan, np.where(relation(switch, 0), first, second))

    return Operation(name, value, kink=kink, is_linear=True, relation=relation, **more)


_KINK = Kink("kink", lambda x, reach: np.abs(x[0]) < reach(0))
_STEP = Kink("step", _KINK.is_near)
_ORIGIN = Kink("kink", lambda x, reach: np.hypot(*x) < np.hypot(reach(0), reach(1)))
_CUT = Kink("step", lambda x, reach: (np.abs(x[0]) < reach(0)) & (x[1] <= reach(1)))

# fmt: off
_TABLE = (
    _sign("add", np.add, lambda s, a, b: a + b, is_linear=True),
    _sign("subtract", np.subtract, lambda s, a, b: a - b, is_linear=True),
    _sign("negate", np.negative, lambda s, a: -a, is_linear=True),
    _sign("copy", np.asarray, lambda s, a: a, is_linear=True),
    _sign("multiply", np.multiply, lambda s, a, b: a * b),
    _sign("divide", np.divide, lambda s, a, b: a / b, degree=0),
    _sign("power", np.power, lambda s, a, b: a**b,
          is_flat=lambda by, a, b: not any(by) and np.isin(b, range(len(by)))),
    _choice("<", operator.lt, _STEP, arity=None),
    _choice("<=", operator.le, _STEP, arity=None),
    _choice(">", operator.gt, _STEP, arity=None),
    _choice(">=", operator.ge, _STEP, arity=None),
    _choice("==", operator.eq, _STEP, arity=None),
    _choice("!=", operator.ne, _STEP, arity=None),
    Operation("sqrt", np.sqrt, units="root", degree=0.5, mathml="<msqrt>{}</msqrt>",
              also_called="raiz root"),
    Operation("exp", np.exp),
    Operation("ln", np.log, degree=0, printed=lambda s, a: 1 / a),
    Operation("log10", np.log10, degree=0, form=lambda s, a: s.log(a, 10),
              printed=lambda s, a: 1 / (a * s.ln(10)), also_called="lg"),
    Operation("log2", np.log2, degree=0, form=lambda s, a: s.log(a, 2),
              printed=lambda s, a: 1 / (a * s.ln(2))),
    Operation("abs", np.abs, units="same", slope=np.sign, printed=lambda s, a: a / s.abs(a),
              kink=_KINK, mathml="<mrow><mo>|</mo>{}<mo>|</mo></mrow>", also_called="fabs"),
    Operation("hypot", np.hypot, (2, None), "common", lambda s, a, b: s.sqrt(a**2 + b**2),
              is_flat=lambda by, a, b: (a == 0) & (b == 0), kink=_ORIGIN, degree=1, usage="a, b"),
    _choice("min", operator.lt, _KINK, arity=(1, None), units="extreme", usage="a, b"),
    _choice("max", operator.gt, _KINK, arity=(1, None), units="extreme", usage="a, b"),
    Operation("sin", np.sin, units="angle", also_called="sen"),
    Operation("cos", np.cos, units="angle"),
    Operation("tan", np.tan, units="angle", also_called="tg"),
    Operation("asin", np.asin, gives_radians=True, also_called="arcsin arcsen asen"),
    Operation("acos", np.acos, gives_radians=True, also_called="arccos"),
    Operation("atan", np.atan, gives_radians=True, also_called="arctan arctg atg"),
    Operation("atan2", np.atan2, (2, 2), "ratio", kink=_CUT, has_cut=True, degree=0,
              gives_radians=True, usage="y, x", also_called="arctan2"),
    Operation("sinh", np.sinh),
    Operation("cosh", np.cosh),
    Operation("tanh", np.tanh),
    Operation("asinh", np.asinh, also_called="arcsinh arsinh"),
    Operation("acosh", np.acosh, also_called="arccosh arcosh"),
    Operation("atanh", np.atanh, also_called="arctanh artanh"),
    # The unit checker turns these into other steps.
    Operation("if", np.asarray, (3, 3), "if", usage="a < b, x, y", also_called="se"),
    Operation("kelvin", np.asarray, units="change", printed=lambda s, t: 1, usage="t"),
    Operation("absolute", np.asarray, (2, 2), "gauge", lambda s, p, ambient: p + ambient,
              usage="p, p_atm"),
    Operation("number", np.asarray, (2, 2), "change", usage='t, "degC"',
              printed=lambda s, x, unit: 1 / s.one(unit)),
)
# fmt: on

OPERATIONS = {operation.name: operation for operation in _TABLE}
FUNCTIONS = {name: operation for name, operation in OPERATIONS.items() if operation.arity}
# These take one list, or give one. A spec's own function of such a name comes first.
OF_LISTS = ("sum", "mean", "sd", "count", "readings")
