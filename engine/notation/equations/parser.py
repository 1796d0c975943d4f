"""Equation text to a syntax tree. The parser is our own because SymPy's runs its input."""

import re
from collections.abc import Mapping
from dataclasses import replace

from engine.notation.equations import syntax
from engine.notation.equations.syntax import NAME, RAISED, Node, canonical, is_pi
from engine.notation.numerals import MINUS_SIGNS, SUPERSCRIPTS, parse_number
from engine.notation.operations import FUNCTIONS
from engine.support import limits
from engine.support.problems import Refusal, closest, quoted

_PASTED = str.maketrans("×·⋅∙∗÷∕“”„‘’", '*****//"""\'\'')
_SPACE = re.compile(r"\s*")
NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_COMMA_NUMBER = re.compile(r"[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?(?![0-9.])")
_DOTTED_NAME = re.compile(rf"{NAME.pattern}(?:\.{NAME.pattern})*")
_OWN_NAME = re.compile(rf"({NAME.pattern})\s*=(?!=)")
_UNIT = re.compile(r"\[([^\]]*)\]")
_QUOTED = re.compile(r"\"([^\"]*)\"|'([^']*)'")
_RAISED = re.compile(rf"[⁻⁺]?[{RAISED}]+")
_RELATION = re.compile(r"<=|>=|==|!=|[<>≤≥≠]")
_SIGN, _TIMES, _TO_THE = re.compile(r"[+-]"), re.compile(r"\*(?!\*)|/"), re.compile(r"\^|\*\*")
_OPEN, _CLOSE, _COMMA, _EQUALS = (re.compile(re.escape(sign)) for sign in "(),=")

_WRITTEN_OUT = {
    "pow": "x^y", "power": "x^y", "cot": "1/tan(x)", "sec": "1/cos(x)", "csc": "1/sin(x)",
    "cbrt": "x^(1/3)", "exp10": "10^x", "antilog": "10^x", "sqr": "x^2 or sqrt(x)",
}  # fmt: skip
_STRAY = {
    "%": "write a percentage as 5 [%]",
    ";": "separate arguments with a comma",
    "[": "brackets hold the unit of a number, as in 20 [degC]; group with ( )",
    "{": "group with ( )",
    "=": "write only the right-hand side, or use 'solves' for an implicit equation",
    "√": "write sqrt(...)",
    "|": "write abs(...)",
    "°": "write the unit in brackets, as in 20 [degC] or 30 [deg]",
    ")": "remove it, or add the '(' that it closes",
    **dict.fromkeys("<>≤≥", "a comparison goes first in if(a < b, x, y), one at a time"),
}


# The parameters of each function that a spec defines; None where they are not known.
Signatures = Mapping[str, tuple[str, ...] | None]
NO_FUNCTIONS: Signatures = {}


def parse_equation(text: str, name: str = "", own: Signatures | None = NO_FUNCTIONS) -> Node:
    """The tree of an explicit equation, which may start with `name =`.

    If `own` is None, any name may be called.
    """
    parser = Parser(text, own)
    left = parser.take(_OWN_NAME)
    if left and canonical(left[1]) != name:
        raise _syntax(
            f"the equation of {name} starts with '{left[1]} ='",
            "write only the right-hand side, or use 'solves' for an implicit equation",
            left.start(),
        )
    return parser.finished(parser.sum())


def without_own_name(text: str) -> str:
    """An equation's right-hand side."""
    left = _OWN_NAME.match(text := text.strip())
    return text[left.end() :].lstrip() if left else text


def parse_implicit(text: str, own: Signatures | None = NO_FUNCTIONS) -> syntax.Comparison:
    """The tree of `LEFT = RIGHT`."""
    parser = Parser(text, own)
    left = parser.sum()
    if not parser.take(_EQUALS):
        parser.finished(left)
        raise _syntax("'solves' needs two sides", "write LEFT = RIGHT", parser.at)
    right = parser.finished(parser.sum())
    return syntax.Comparison(left.offset, "=", left, right, span=parser.since(left))


def _syntax(message: str, fix: str, offset: int) -> Refusal:
    return Refusal("equation-syntax", message, fix, offset=offset)


class Parser:
    def __init__(self, text: str, own: Signatures | None) -> None:
        if len(text) > limits.EQUATION_CHARACTERS:
            raise Refusal(
                "too-large",
                f"the equation is longer than the limit of {limits.EQUATION_CHARACTERS} characters",
                "move parts of it to 'intermediates'",
            )
        # Each replacement keeps the length, so offsets still point into the user's text.
        self.text = text.translate(MINUS_SIGNS).translate(_PASTED)
        self.at = self.depth = 0
        self.end = 0  # of the last token that was taken; `at` may be past the spaces after it
        self.own = own
        self.function = ""  # whose arguments are being read; it decides what a comma means

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = self.peek(pattern)
        if match:
            self.at = self.end = match.end()
        return match

    def since(self, first: Node | int) -> tuple[int, int]:
        """The span from a node, or from an offset, to the last token that was taken."""
        if isinstance(first, int):
            return first, self.end
        return (first.span[0] if first.span else first.offset), self.end

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        space = _SPACE.match(self.text, self.at)
        self.at = space.end() if space else self.at
        return pattern.match(self.text, self.at)

    def finished(self, node: Node) -> Node:
        self.peek(_SPACE)
        if self.at < len(self.text):
            raise self.unexpected()
        return node

    def sum(self) -> Node:
        terms = [(1, self.product())]
        while sign := self.take(_SIGN):
            terms.append((1 if sign[0] == "+" else -1, self.product()))
        first = terms[0][1]
        if len(terms) == 1:
            return first
        return syntax.Sum(first.offset, tuple(terms), span=self.since(first))

    def product(self) -> Node:
        factors = [(1, self.signed())]
        while sign := self.take(_TIMES):
            factors.append((1 if sign[0] == "*" else -1, self.signed()))
        first = factors[0][1]
        if len(factors) == 1:
            return first
        return syntax.Product(first.offset, tuple(factors), span=self.since(first))

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > limits.EQUATION_DEPTH:
            raise Refusal(
                "too-large",
                f"the equation is nested deeper than the limit of {limits.EQUATION_DEPTH} levels",
                "move parts of it to 'intermediates'",
                offset=self.at,
            )
        sign = self.take(_SIGN)
        node = self.signed() if sign else self.power()
        self.depth -= 1
        if sign is None:
            return node
        span = self.since(sign.start())
        if sign[0] == "+":
            return replace(node, span=span)
        if isinstance(node, syntax.Number):  # -20 [degC] is a temperature, not the negative of one
            return replace(node, offset=sign.start(), value=-node.value, span=span)
        return syntax.Sum(sign.start(), ((-1, node),), span=span)

    def power(self) -> Node:
        node = self.primary()
        if raised := self.take(_RAISED):
            exponent = self.number(raised[0].translate(SUPERSCRIPTS), raised.start())
            number = syntax.Number(raised.start(), exponent, span=raised.span())
            node = syntax.Power(node.offset, node, number, span=self.since(node))
        if self.take(_TO_THE):
            return syntax.Power(node.offset, node, self.signed(), span=self.since(node))
        return node

    def primary(self) -> Node:
        if match := self.comma_number() or self.take(NUMBER):
            value, unit = self.number(match[0], match.start()), self.take(_UNIT)
            spelt = unit[1].strip() if unit else None
            return syntax.Number(match.start(), value, spelt, span=self.since(match.start()))
        if match := self.take(_DOTTED_NAME):
            if self.peek(_OPEN):
                return self.call(match[0], match.start())
            return syntax.Name(match.start(), canonical(match[0]), span=match.span())
        if match := self.take(_OPEN):
            outer, self.function = self.function, ""
            node = self.sum()
            self.function = outer
            self.close(match.start())
            return replace(node, span=self.since(match.start()))
        if self.at >= len(self.text):
            raise _syntax("the equation ends too soon", "add the missing term", self.at)
        found = self.text[self.at]
        raise _syntax(
            f"{quoted(found)} stands where a number, a name or '(' should be",
            _STRAY.get(found, "add the missing term, or remove this sign"),
            self.at,
        )

    def comma_number(self) -> re.Match[str] | None:
        match = self.peek(_COMMA_NUMBER)
        fewest, most = self.arity(self.function)
        if match and most is None:
            raise Refusal(
                "ambiguous-number",
                f"the comma in {quoted(match[0])} could be a decimal comma or separate arguments",
                f"write {match[0].replace(',', '.')} or {match[0].replace(',', ', ')}",
                offset=self.at,
            )
        return self.take(_COMMA_NUMBER) if fewest == 1 else None

    def number(self, text: str, offset: int) -> float:
        try:
            return parse_number(text)
        except Refusal as refusal:
            refusal.offset = offset
            raise

    def call(self, written: str, offset: int) -> Node:
        function, opened = written.lower(), self.at
        self.take(_OPEN)
        if is_pi(written) and self.take(_CLOSE):
            return syntax.Name(offset, "π", span=self.since(offset))
        if function not in FUNCTIONS:
            function = canonical(written)
            if self.own is not None and function not in self.own:
                raise _unknown_function(written, offset, self.own)
        outer, self.function = self.function, function
        arguments = [self.condition() if function == "if" else self.sum()]
        while self.take(_COMMA):
            arguments.append(self.unit_name() if function == "number" else self.sum())
        self.function = outer
        self.close(opened)
        fewest, most = self.arity(function)
        parameters = (self.own or {}).get(function) or ()
        usage = FUNCTIONS[function].usage if function in FUNCTIONS else ", ".join(parameters)
        if not fewest <= len(arguments) <= (most or len(arguments)):
            raise _syntax(
                f"{function} takes {fewest}{'' if most else ' or more'} "
                f"argument{'s' if fewest > 1 else ''}, but has {len(arguments)}",
                f"write {function}({usage}), with a point in each decimal",
                offset,
            )
        if function not in FUNCTIONS:
            return syntax.OwnCall(
                offset, function, tuple(arguments), parameters, span=self.since(offset)
            )
        return syntax.Call(offset, function, tuple(arguments), span=self.since(offset))

    def arity(self, function: str) -> tuple[int, int | None]:
        if not function or function in FUNCTIONS:
            return FUNCTIONS[function].arity or (1, 1) if function else (1, 1)
        parameters = (self.own or {}).get(function)
        return (len(parameters), len(parameters)) if parameters else (1, None)

    def condition(self) -> Node:
        left = self.sum()
        relation = self.take(_RELATION)
        if relation is None:
            raise _syntax("'if' must start with a comparison", "write if(a < b, x, y)", self.at)
        spelt = {"≤": "<=", "≥": ">=", "≠": "!="}.get(relation[0], relation[0])
        return syntax.Comparison(left.offset, spelt, left, self.sum(), span=self.since(left))

    def unit_name(self) -> Node:
        match = self.take(_QUOTED)
        if match is None:
            raise _syntax("the unit goes in quotes", 'write number(t, "degC")', self.at)
        return syntax.Quoted(match.start(), match[1] or match[2] or "", span=match.span())

    def close(self, opened: int) -> None:
        if self.take(_CLOSE):
            return
        if self.at < len(self.text):
            raise self.unexpected()
        raise _syntax("this '(' is never closed", "add the missing ')'", opened)

    def unexpected(self) -> Refusal:
        after = self.peek(_DOTTED_NAME) or self.peek(NUMBER) or self.peek(_OPEN)
        if after is None:
            found = self.text[self.at]
            fix = _STRAY.get(found, "use only numbers, names, + - * / ^ and ( )")
            return _syntax(f"{quoted(found)} has no meaning here", fix, self.at)
        before = re.split(r"[-+*/^(,\s]", self.text[: self.at].rstrip()[-30:])[-1]
        fix = f"write {before} * {after[0][:30]}"
        if after[0] == "of":
            fix = "'of' is for amounts and limits; in an equation, write share * abs(x)"
        elif before.endswith(")") and after[0][0].isalpha():
            fix = f"put * before it; if it is a unit, write * 1 [{after[0][:30]}]"
        elif NUMBER.fullmatch(before) and after[0][0].isalpha():
            fix += f", or {before} [{after[0][:30]}] if that is its unit"
        return _syntax(f"an operator is missing before {quoted(after[0])}", fix, self.at)


def _unknown_function(written: str, offset: int, own: Signatures) -> Refusal:
    function = written.lower()
    if function == "log":
        return Refusal(
            "unknown-function",
            "'log' is ambiguous: spreadsheets take it to base 10, and Python to base e",
            "write ln for the natural logarithm, or log10",
            offset=offset,
        )
    # Only another name for it, or swapped letters: what merely looks alike is another function.
    near = [
        name
        for name, item in FUNCTIONS.items()
        if function in item.also_called.split()
        or (function[0] == name[0] and sorted(function) == sorted(name))
    ]
    fix = f"to multiply, write {written[:30]} * (...); the functions are {', '.join(FUNCTIONS)}"
    imported = next((name for name in own if name.endswith(f".{written}")), None)
    if similar := imported or closest(written, own):
        near.insert(0, similar)
    if function in _WRITTEN_OUT:
        fix = f"write {_WRITTEN_OUT[function]}"
    elif near:
        fix = f"did you mean {near[0]}? To multiply, write {written[:30]} * (...)"
    return Refusal("unknown-function", f"{quoted(written)} is not a function", fix, offset=offset)
