"""Where the unit after a number ends. `notation.units` says what it means."""

import re
from dataclasses import dataclass

from engine.notation.grammar.scanner import Scanner
from engine.notation.grammar.syntax import NAME, RAISED
from engine.notation.units import Unit, parse_unit
from engine.support import limits
from engine.support.fixes import Reword, literal
from engine.support.problems import Refusal, quoted

_SIGNS = "%‰°º˚℃℉′″"
_LETTER = rf"(?:[^\W\d{RAISED}¼-¾⅐-⅞]|[{_SIGNS}])"
_WORD = re.compile(rf"{_LETTER}(?:{_LETTER}|[0-9₂\u0300-\u036f]|\.(?={_LETTER}))*(?:\.(?![0-9]))?")
_BRACKETED = re.compile(r"\[([^\]]*)\]")
_GROUP = re.compile(r"\((?:[^()+]|\([^()+]*\)){1,100}\)")
_DECIMAL = r"[+-]?[0-9]{1,4}(?:\.[0-9]{1,9}|,[0-9]{1,9}$)?"
_EXPONENT = re.compile(
    rf" ?(?:\^|\*\*) ?(?:{_DECIMAL}|[({{] ?[-+0-9.,]+ ?(?:/ ?[0-9]+ ?)?[)}}]|½)"
    rf"|[⁻⁺]?[{RAISED}]+|½|-[1-9](?![0-9]|[.,][0-9])|(?<=\))[1-9](?![0-9.])"
)
_SCALE = rf"(?:10\^\(?[+-]?[0-9]+\)?|10[⁻⁺]?[{RAISED}]+|1[eE][+-]?[0-9]+|10*)"
# A number may start a unit, as in 50 1/s and 4.5 10^3/µL, and may follow its slash: g/100 g.
_LEADING_SCALE = re.compile(rf"{_SCALE}(?= ?/ ?(?:{_LETTER}|\()|(?<![0-9]{{2}}) {_LETTER})")
_JOINER = re.compile(rf"\s*(?:(/)\s*({_SCALE} ?(?={_LETTER}))?|(\*)(?!\*)\s*)|(-)|\s*")
_ENDS_A_UNIT = re.compile(r"(?:of|rel(?:ative)?|rdg|reading)\b|\(rel(?:\.|ative)?\)", re.IGNORECASE)
_SHARE_WITH_WORD = re.compile(
    r"(?:%|‰|ppm|ppb)(?=(?:of|rel(?:ative)?|rdg|reading)\b)", re.IGNORECASE
)
_LONGEST_SYMBOL = 4  # A longer name is not looked up, as that would load Pint.


@dataclass(frozen=True)
class WrittenUnit:
    text: str
    is_bracketed: bool = False
    like_names: tuple[str, ...] = ()


def take_unit(scanner: Scanner, may_divide: bool, is_divisor: bool = False) -> WrittenUnit | None:
    """The unit after a number or a bracket. With `may_divide` it may start with a slash.

    The unit of a divisor ends at a sign with spaces around it, so m / 10 mL / h divides twice.
    """
    before = scanner.end
    if bracketed := scanner.take(_BRACKETED):
        return WrittenUnit(scanner.written[slice(*bracketed.span(1))].strip(), is_bracketed=True)
    start = scanner.at
    if start == len(scanner.text):
        return None
    ends = _possible_ends(scanner, start, before, may_divide, is_divisor)
    label = scanner.around.label
    is_label = label and scanner.written.startswith(label, start)
    if is_label and start + len(label) > max(ends) and _is_boundary(scanner, start + len(label)):
        ends = [start + len(label)]

    def spelt(end: int) -> str:
        return " ".join(scanner.written[start:end].split())

    def option(end: int) -> tuple[str, int, Reword]:
        # The whole of the longest unit is looked for, as a shorter one may stand elsewhere too.
        written = scanner.written[start : max(ends)]
        new = literal(f" [{spelt(end) or 1}]{written[end - start :]}")
        meaning = f"with {quoted(spelt(end))} as the unit" if end > start else "with no unit there"
        return meaning, end, Reword(rf"(?<=[0-9.)]) ?{re.escape(written)}", new)

    end = ends[0]
    if ends[1:]:
        shortest, longest = spelt(min(ends)), spelt(max(ends))
        for_names = f"[{shortest}]" if shortest else "[1]"
        fix = f"after the number, write [{longest}] for the unit, or {for_names} and then the names"
        end = scanner.choose(list(map(option, ends)), fix)
    if end == start:
        return None
    scanner.move_to(end)
    return WrittenUnit(spelt(end), like_names=_like_names(scanner, start, end))


def known_unit(text: str) -> Unit | None:
    try:
        return parse_unit(text)
    except Refusal:
        return None


def _is_boundary(scanner: Scanner, place: int) -> bool:
    return not re.match(r"\w", scanner.text[place : place + 1])


def _possible_ends(
    scanner: Scanner, start: int, before: int, may_divide: bool, is_divisor: bool
) -> list[int]:
    """Where the unit may end, the likeliest first. At `start` means that there is none."""
    text = scanner.text
    if share := _SHARE_WITH_WORD.match(text, start):
        return [share.end()]
    at = _first_piece(scanner, start, before)
    if at is None and not (may_divide and _may_be_per_unit(scanner, start, before)):
        return [start]
    at = at or start
    # Each of these is where a unit could end, because a name follows that is also a unit.
    arithmetic: list[int] = []
    less_likely: list[int] = []
    while True:
        if at > start and (exponent := _EXPONENT.match(text, at)):
            at = exponent.end()
            continue
        joiner = _JOINER.match(text, at)
        assert joiner
        is_spaced = joiner[0] != joiner[0].strip() != ""
        # 10 mL / 100 mL is the same quantity either way, but as arithmetic its unit is the plainer.
        # With a second slash, mg/100 g/d is one unit, but 10 g / 100 g/mol is a quotient.
        word = _WORD.match(text, joiner.end())
        goes_on = word and re.match(rf"/{_LETTER}", text[word.end() : word.end() + 2])
        is_quotient = joiner[2] and (
            is_divisor or (joiner[0][0] == " " if goes_on else scanner.around.is_equation)
        )
        is_arithmetic = is_quotient or (is_divisor and is_spaced)
        found = None if is_arithmetic else _next_piece(scanner, joiner)
        if found is None or at - start > limits.UNIT_CHARACTERS:
            return [*arithmetic, at, *reversed(less_likely)]
        end, has_name = found
        if has_name:
            is_tight = at > start and scanner.written[at : joiner.end()] in ("/", "·", "⋅")
            (less_likely if is_tight else arithmetic).append(at)
        at = end


def _first_piece(scanner: Scanner, start: int, before: int) -> int | None:
    """Straight after a number, a word is a unit if it can be one."""
    text = scanner.text
    if start > before and (scale := _LEADING_SCALE.match(text, start)):
        return scale.end()
    if group := _GROUP.match(text, start):
        words = _WORD.findall(group[0])
        is_unit = words and not any(map(scanner.is_name, words))
        return group.end() if is_unit and known_unit(scanner.written[start : group.end()]) else None
    word = _WORD.match(text, start)
    if word is None or _ENDS_A_UNIT.match(text, start) or scanner.is_called(word[0], word.end()):
        return None
    return None if scanner.is_name(word[0]) and not _is_also_unit(word[0]) else word.end()


def _may_be_per_unit(scanner: Scanner, start: int, before: int) -> bool:
    """Whether a slash may start a unit, as in 2.1e-4 /K. In an equation, 1/T divides by a name."""
    text = scanner.text
    if text[start] != "/":
        return False
    if not scanner.around.is_equation or (start > before and text[start + 1 : start + 2].strip()):
        return True
    rest = text[start + 1 : start + 120].lstrip()
    piece = _GROUP.match(rest) or _WORD.match(rest)
    return bool(piece and not any(map(scanner.is_name, _WORD.findall(piece[0]))))


def _next_piece(scanner: Scanner, joiner: re.Match[str]) -> tuple[int, bool] | None:
    """Where the unit's next word or bracket ends, and whether that could be arithmetic on names."""
    text, at = scanner.text, joiner.end()
    is_divided, is_scaled, is_multiplied, is_hyphened = map(bool, joiner.groups())
    is_arithmetic = (is_divided and not is_scaled) or is_multiplied
    if _ENDS_A_UNIT.match(text, at):
        return None
    if group := _GROUP.match(text, at):
        if not (is_arithmetic or is_hyphened):  # as in % (m/m), which cannot be a product
            return group.end(), False
        words = _WORD.findall(group[0])
        names = [word for word in words if scanner.is_name(word)]
        could_be_unit = words and not is_hyphened and all(map(_is_also_unit, names))
        is_unit = could_be_unit and known_unit(scanner.written[at : group.end()])
        return (group.end(), bool(names)) if is_unit else None
    word = _WORD.match(text, at)
    if word is None or scanner.is_called(word[0], word.end()):
        return None
    if scanner.is_name(word[0]):
        return (word.end(), is_arithmetic) if _is_also_unit(word[0]) and not is_hyphened else None
    # A word that is neither a name nor a unit is reported as what its spacing suggests.
    follows_word = joiner[0] == "/" and not text[joiner.start() - 1].isdigit()
    is_like_name = (is_arithmetic and not follows_word) or is_hyphened
    if is_like_name and scanner.around.is_name and not known_unit(word[0]):
        return None
    return word.end(), False


def _is_also_unit(name: str) -> bool:
    return len(name) <= _LONGEST_SYMBOL and known_unit(name) is not None


def _like_names(scanner: Scanner, start: int, end: int) -> tuple[str, ...]:
    """The words that are names too, or that stand where a misspelt name would."""
    return tuple(
        word[0]
        for word in _WORD.finditer(scanner.text, start, end)
        if NAME.fullmatch(word[0])
        if scanner.is_name(word[0])
        or re.search(r"(?:^/|\*|\s/|/\s)[\s(]*$", scanner.written[start : word.start()])
    )
