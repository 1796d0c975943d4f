"""The rules of the grammar, by recursive descent.

From the loosest bond to the tightest: a sum, a product, a sign, `of`, a power, and a number with
its unit. docs/quantities.md has them as a user meets them.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

from engine.notation.grammar import syntax
from engine.notation.grammar.number_lexer import take_number
from engine.notation.grammar.scanner import Fork, Scanner, Surroundings
from engine.notation.grammar.syntax import NAME, RAISED, Node, canonical, is_pi
from engine.notation.grammar.syntax_errors import (
    missing_operand,
    missing_operator,
    syntax_error,
    unclear_reach,
    unknown_function,
)
from engine.notation.grammar.unit_lexer import take_unit
from engine.notation.numerals import SUPERSCRIPTS, parse_number
from engine.notation.operations import FUNCTIONS
from engine.support import limits
from engine.support.fixes import replacing, suggest
from engine.support.problems import Refusal, quoted

_COMMA_NUMBER = re.compile(r"[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?(?![0-9.])")
_DOTTED_NAME = re.compile(rf"{NAME.pattern}(?:\.{NAME.pattern})*")
OWN_NAME = re.compile(rf"({NAME.pattern})\s*=(?!=)")
_QUOTED = re.compile(r"\"([^\"]*)\"|'([^']*)'")
_RAISED = re.compile(rf"[⁻⁺]?[{RAISED}]+")
_RELATION = re.compile(r"<=|>=|==|!=|[<>≤≥≠]")
_SIGN, _TIMES, _TO_THE = re.compile(r"[+-]"), re.compile(r"\*(?!\*)|/"), re.compile(r"\^|\*\*")
_OPEN, _CLOSE, _COMMA, _EQUALS = (re.compile(re.escape(sign)) for sign in "(),=")
PLUS_MINUS = re.compile(r"±|\+/?-")
_OF = re.compile(r"of\b\s*(?:the\s+)?", re.IGNORECASE)
_RELATIVE = re.compile(r"rel(?:ative)?\b\.?|\(rel(?:\.|ative)?\)", re.IGNORECASE)
_OF_READING = re.compile(r"(?:rdg|reading)\b", re.IGNORECASE)


class Parser(Scanner):
    def __init__(self, text: str, around: Surroundings, choices: Mapping[Fork, int]) -> None:
        super().__init__(text, around, choices)
        self.depth = 0
        self.function = ""  # whose arguments are being read; it decides what a comma means

    def quantity(self) -> Node:
        if (sign := self.take(PLUS_MINUS)) and not self.around.wants_size:
            message = f"{quoted(self.written.strip())} has two signs, but one value is needed"
            fix = "a ± belongs to an uncertainty or a tolerance; if it is neither, leave it out"
            raise Refusal("bad-value", message, fix, offset=sign.start())
        return self.finished(self.sum())

    def explicit(self, name: str) -> Node:
        left = self.take(OWN_NAME)
        if left and canonical(left[1]) != name:
            raise syntax_error(
                f"the equation of {name} starts with '{left[1]} ='",
                "write only the right-hand side, or use 'solves' for an implicit equation",
                left.start(),
            )
        return self.finished(self.sum())

    def implicit(self) -> Node:
        left = self.sum()
        if not self.take(_EQUALS):
            self.finished(left)
            raise syntax_error("'solves' needs two sides", "write LEFT = RIGHT", self.at)
        right = self.finished(self.sum())
        return syntax.Comparison(left.offset, "=", left, right, span=self.since(left))

    def since(self, first: Node | int) -> tuple[int, int]:
        """The span from a node, or from an offset, to the last token that was taken."""
        if isinstance(first, int):
            return first, self.end
        return (first.span[0] if first.span else first.offset), self.end

    def finished(self, node: Node) -> Node:
        if not self.is_finished():
            raise missing_operator(self)
        return node

    def sum(self) -> Node:
        terms = [(1, self.product())]
        while sign := self.sign_of_term():
            terms.append((1 if sign[0] == "+" else -1, self.product()))
        first = terms[0][1]
        if len(terms) == 1:
            return first
        return syntax.Sum(first.offset, tuple(terms), span=self.since(first))

    def sign_of_term(self) -> re.Match[str] | None:
        sign = self.peek(PLUS_MINUS)
        if sign and not (sign[0] == "+-" and self.around.is_equation):
            fix = "give one number; only an input may be written as 5 ± 0.1 (k = 2)"
            if not (self.around.is_equation or self.around.wants_size) and self.around.is_name:
                fix = "give one limit here, or write 'nominal' and 'tolerance'"
            raise Refusal("bad-value", f"'{sign[0]}' gives two numbers here", fix, offset=self.at)
        return self.take(_SIGN)

    def product(self) -> Node:
        factors = [(1, self.signed())]
        while sign := self.take(_TIMES):
            factor = self.signed("/" if sign[0] == "/" else "")
            # 0.1/1.96 mg is hardly a number per mg, but m/100 mL is one per mL.
            is_unclear = sign[0] == "/" and _has_bare_unit(factor)
            if is_unclear and all(syntax.is_plain(own) for _, own in factors):
                raise unclear_reach(factor.offset)
            factors.append((1 if sign[0] == "*" else -1, factor))
        first = factors[0][1]
        if len(factors) == 1:
            return first
        return syntax.Product(first.offset, tuple(factors), span=self.since(first))

    def signed(self, after: str = "") -> Node:
        """`after` is the '/' or the '^' that takes only what comes next."""
        self.depth += 1
        if self.depth > limits.EQUATION_DEPTH:
            raise Refusal(
                "too-large",
                f"the equation is nested deeper than the limit of {limits.EQUATION_DEPTH} levels",
                "move parts of it to 'intermediates'",
                offset=self.at,
            )
        sign = self.take(_SIGN)
        node = self.signed(after) if sign else self.share(after)
        self.depth -= 1
        if sign is None:
            return node
        span = self.since(sign.start())
        if sign[0] == "+":
            return replace(node, span=span)
        if isinstance(node, syntax.Number):  # -20 °C is a temperature, not the negative of one
            digits = None if node.digits is None else node.digits.copy_negate()
            return replace(node, offset=sign.start(), value=-node.value, digits=digits, span=span)
        return syntax.Sum(sign.start(), ((-1, node),), span=span)

    def share(self, after: str) -> Node:
        part = self.power(after)
        has_unit = isinstance(part, syntax.Number | syntax.InUnit) and part.unit
        whole: Node
        said = ""
        if has_unit and (word := self.take(_RELATIVE)):
            whole, said = syntax.Name(word.start(), "value", span=word.span()), "rel"
        elif has_unit and (word := self.take(_OF_READING)):
            whole = syntax.Name(word.start(), word[0], span=word.span())
        elif self.take(_OF):
            whole = self.signed()
        else:
            return part
        if after:
            raise unclear_reach(part.offset)
        return syntax.Share(part.offset, part, whole, said, span=self.since(part))

    def power(self, after: str) -> Node:
        node = self.primary(after)
        if _has_bare_unit(node) and (after == "^" or self.peek(_TO_THE)):
            raise unclear_reach(node.offset)
        if raised := self.take(_RAISED):
            exponent = parse_number(raised[0].translate(SUPERSCRIPTS))
            number = syntax.Number(raised.start(), exponent, span=raised.span())
            node = syntax.Power(node.offset, node, number, span=self.since(node))
        if self.take(_TO_THE):
            return syntax.Power(node.offset, node, self.signed("^"), span=self.since(node))
        return node

    def primary(self, after: str) -> Node:
        if number := take_number(self, self.has_decimal_commas(), after):
            return number
        if match := self.take(_DOTTED_NAME):
            if self.peek(_OPEN):
                return self.call(match[0], match.start())
            return syntax.Name(match.start(), canonical(match[0]), span=match.span())
        if match := self.take(_OPEN):
            return self.bracket(match.start(), after)
        raise missing_operand(self)

    def bracket(self, start: int, after: str) -> Node:
        outer, self.function = self.function, ""
        node = self.sum()
        self.function = outer
        self.close(start)
        if unit := take_unit(self, may_divide=False, is_divisor=after == "/"):
            node = syntax.InUnit(
                start, node, unit.text, is_bracketed=unit.is_bracketed, like_names=unit.like_names
            )
        return replace(node, span=self.since(start))

    def has_decimal_commas(self) -> bool:
        """A comma is decimal only where it cannot separate arguments."""
        fewest, most = self.arity(self.function)
        if most is None and (match := self.peek(_COMMA_NUMBER)):
            raise Refusal(
                "ambiguous-number",
                f"the comma in {quoted(match[0])} could be a decimal comma or separate arguments",
                f"write {match[0].replace(',', '.')} or {match[0].replace(',', ', ')}",
                offset=self.at,
            ).offering(
                suggest("It is a decimal comma", replacing(match[0], match[0].replace(",", "."))),
                suggest("It separates two", replacing(match[0], match[0].replace(",", ", "))),
            )
        return fewest == most == 1

    def call(self, written: str, offset: int) -> Node:
        function, opened = written.lower(), self.at
        self.take(_OPEN)
        if is_pi(written) and self.take(_CLOSE):
            return syntax.Name(offset, "π", span=self.since(offset))
        if function not in FUNCTIONS:
            function = canonical(written)
            if self.around.functions is not None and function not in self.around.functions:
                raise unknown_function(written, offset, self.around.functions, self.text)
        outer, self.function = self.function, function
        arguments = [self.condition() if function == "if" else self.sum()]
        while self.take(_COMMA):
            arguments.append(self.unit_name() if function == "number" else self.sum())
        self.function = outer
        self.close(opened)
        fewest, most = self.arity(function)
        parameters = (self.around.functions or {}).get(function) or ()
        usage = FUNCTIONS[function].usage if function in FUNCTIONS else ", ".join(parameters)
        if not fewest <= len(arguments) <= (most or len(arguments)):
            raise syntax_error(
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
        parameters = (self.around.functions or {}).get(function)
        return (len(parameters), len(parameters)) if parameters else (1, None)

    def condition(self) -> Node:
        left = self.sum()
        relation = self.take(_RELATION)
        if relation is None:
            raise syntax_error(
                "'if' must start with a comparison", "write if(a < b, x, y)", self.at
            )
        spelt = {"≤": "<=", "≥": ">=", "≠": "!="}.get(relation[0], relation[0])
        return syntax.Comparison(left.offset, spelt, left, self.sum(), span=self.since(left))

    def unit_name(self) -> Node:
        match = self.take(_QUOTED)
        if match is None:
            raise syntax_error("the unit goes in quotes", 'write number(t, "degC")', self.at)
        return syntax.Quoted(match.start(), match[1] or match[2] or "", span=match.span())

    def close(self, opened: int) -> None:
        if self.take(_CLOSE):
            return
        if not self.is_finished():
            raise missing_operator(self)
        raise syntax_error("this '(' is never closed", "add the missing ')'", opened)


def _has_bare_unit(node: Node) -> bool:
    """Whether it ends in a unit that no brackets of either kind set apart."""
    if not isinstance(node, syntax.Number | syntax.InUnit) or node.is_bracketed:
        return False
    return node.span is not None and node.span[0] == node.offset
