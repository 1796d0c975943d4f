"""What a header such as `m [mg]`, `u(m)`, `dof(m)`, `u(m.balance)` or `m_1` sets in a model."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from engine.compiler.amounts.standalone import read_size
from engine.compiler.optional import Needs
from engine.compiler.overrides.settings import Aspect, Setting
from engine.documents.tables.cells import folded, plain
from engine.documents.tables.header_units import Certainty, could_be_index, header_hints
from engine.documents.tables.unit_words import other_unit_in
from engine.model.parts import MeasurementModel, Variable, element_name
from engine.model.type_a import Observed, Responses
from engine.notation.grammar.shares import SHARES, SHARES_IN_WORDS
from engine.notation.grammar.syntax import canonical
from engine.notation.units.notes import Doubt, Notes
from engine.support.problems import Refusal, closest, listing, quoted

_CALL = re.compile(r"(u|U|[dD][oO][fF]|nu|ν) ?\( ?(.+?) ?\)")
_READING = re.compile(r"(.+)_([0-9]{1,5})")
_STANDARD = re.compile(r"internal_standard\((.+)\)_([0-9]{1,5})")
_LIMIT = r"(?i)(limits?|tolerance|guard[ _]band|[lu]sl|(min|max)(imum)?)([ _(].*)?"


class Headers:
    """Finds what a header means in one model."""

    def __init__(self, model: MeasurementModel, needs: Needs | None = None) -> None:
        self.model, self._needs = model, needs or Needs()
        self._inputs = {item.name: item for item in model.inputs}
        self._constants = {v.name: i for i, v in enumerate(model.variables) if v.is_constant}
        self._joint = {index for group in model.joint for index, _ in group.members}

    @property
    def names(self) -> list[str]:
        return [*self._inputs, *self._constants]

    def find(self, header: str) -> Setting | None:
        """Returns None for a header that names nothing, and refuses one that cannot be obeyed."""
        text, unit = name_and_unit(header)
        found = self._meaning(canonical(text))
        if found is None:
            return None if unit is not None else self._with_likely_unit(header)
        index, kind, position = found
        variable = self.model.variables[index]
        if unit is None:
            return Setting(index, variable, kind, position)
        if kind == "dof":
            raise _refusal("degrees of freedom have no unit", f"remove [{unit}]")
        is_share = unit.endswith("of value") or (unit in SHARES and variable.scale.unit.dimension)
        if is_share and kind in ("u", "component"):
            share = read_size(f"1 {unit}", variable.scale, Notes(), 1.0)
            return Setting(index, variable, kind, position, amount=share)
        notes = Notes()
        own = variable.scale.read_unit(unit, notes)
        setting = Setting(index, variable, kind, position, own, notes=notes)
        setting.converted(np.empty(0))  # refuses a unit of another kind
        return setting

    def may_be_blank(self, setting: Setting) -> bool:
        """A row may have fewer readings, and may lack what only an optional measurand needs."""
        is_spare = setting.kind == "value" and self._needs.may_lack(setting.variable)
        return is_spare or setting.kind in ("reading", "standard")

    def why_unused(self, header: str, has_limits: bool) -> str | None:
        """Explains a column that looks meant for the model, but can set nothing in it."""
        name = canonical(name_and_unit(header)[0])
        if re.fullmatch(r"(?i)(lower|upper)([ _(].*)?", name) or (
            has_limits and re.fullmatch(_LIMIT, name)
        ):
            return "the limits of a decision are the spec's, in every row"
        if any(item.name == name and item.role != "measurand" for item in self.model.quantities):
            return f"{name} comes from its equation"
        return None

    def near_miss(self, header: str) -> str | None:
        """The header that `header` may have been meant as."""
        text = canonical(name_and_unit(header)[0])
        spellings = [form.format(n) for n in self.names for form in ("{}", "u({})", "dof({})")]
        spellings += [
            f"u({variable.name}.{part.name})"
            for variable in self.model.variables
            for part in variable.components
            if len(variable.components) > 1
        ]
        loose = {_letters(spelling): spelling for spelling in spellings}
        if _letters(text) in loose:
            return loose[_letters(text)]
        reading = re.fullmatch(r"(.+?)(?:[ _.-]?(?:rep)?\(?([0-9]+)\)?|_[a-f])", text)
        if reading and _letters(reading[1]) in loose:
            return f"{loose[_letters(reading[1])]}_{reading[2] or 1}"
        for gap in re.finditer(r"(?:[ _,/(]+|(?<=\)))(?:in |em )?", text):
            name, rest = text[: gap.start()], text[gap.end() :].removesuffix(")")
            if name in spellings and rest:
                if self._finds(f"{name} [{rest}]"):
                    return f"{name} [{rest}]"
                setting = self._finds(name)
                may_be_unit = setting and other_unit_in(
                    text, setting.variable.scale, is_header=True
                )
                if may_be_unit or re.search("[(/]", gap[0]):
                    return (
                        f"{name} [its unit]"
                        if setting and setting.variable.scale.has_unit
                        else name
                    )
        call = _CALL.fullmatch(text)
        near = closest(call[2] if call else text, [n for n in self.names if len(n) > 3], cutoff=0.8)
        return f"{call[1].lower()}({near})" if call and near else near

    def _with_likely_unit(self, header: str) -> Setting | None:
        """`m (mg)` and `m/mg` are `m [mg]`, if m is a mass."""
        for hint in header_hints(plain(header)):
            is_unit = hint.certainty < Certainty.CERTAIN and not re.search(
                r"^[0-9]+$|[][]", hint.unit
            )
            setting = self._finds(f"{hint.name} [{hint.unit}]") if is_unit and hint.name else None
            if setting and setting.variable.scale.unit.powers and not could_be_index(hint):
                return setting
        return None

    def _finds(self, header: str) -> Setting | None:
        try:
            return self.find(header)
        except Refusal:
            return None

    def check_together(self, settings: Sequence[tuple[str, Setting]]) -> None:
        """Refuse headers that repeat or contradict each other."""
        seen: defaultdict[int, dict[tuple[Aspect, int], str]] = defaultdict(dict)
        for header, setting in settings:
            others = seen[setting.index]
            for (kind, position), other in others.items():
                kinds = {kind, setting.kind}
                if (kind, position) == (setting.kind, setting.position) or kinds in (
                    {"u", "component"},
                    {"u", "reading"},
                    {"dof", "reading"},
                ):
                    message = f"{quoted(other)} and {quoted(header)} both set the same thing"
                    raise _refusal(message, "keep one of them")
            others[setting.kind, setting.position] = header
        for header, setting in settings:
            _check_units(header, setting, [t for _, t in settings if t.index == setting.index])
        for index, given in seen.items():
            _check_standards(self.model.variables[index], given)
        for name, indices in self.model.lists.items():
            changed = [index for index in indices if ("value", 0) in seen.get(index, ())]
            if len(indices) / 2 < len(changed) < len(indices):
                left = next(self.model.variables[own].name for own in indices if own not in changed)
                message = f"most elements of {name} are set, but {left} keeps the spec's value"
                setting = next(own for _, own in settings if own.index == changed[0])
                setting.notes.ask(Doubt("suspect-value", message, f"set {left} too"))
        with_readings = {setting.index for _, setting in settings if setting.kind == "reading"}
        for index in with_readings:
            variable = self.model.variables[index]
            has_series = variable.positions(Observed)
            if has_series and not variable.is_mean and ("value", 0) not in seen[index]:
                raise _refusal(
                    f"the spec's value of {variable.name} is not the mean of its readings, so a "
                    "row's readings do not say what its value is",
                    f"add a column {variable.name}, or remove 'value' from the spec",
                )
        for group in self.model.joint:
            members = [index for index, _ in group.members]
            needed = (
                i for i in members if seen[i] or not self._needs.may_lack(self.model.variables[i])
            )
            counts = {sum(kind == "reading" for kind, _ in seen[index]) for index in needed}
            if group.correlation is None and len(counts) > 1:
                names = listing(self.model.variables[index].name for index in members)
                raise _refusal(f"{names} are read simultaneously", "give each as many readings")

    def _meaning(self, text: str) -> tuple[int, Aspect, int] | None:
        text = self.model.own_name(text)
        if text in self._constants:
            return self._constants[text], "value", 0
        if text in self._inputs:
            return self._stated(text), "value", 0
        call = _CALL.fullmatch(text)
        if (name := call[2] if call else text) in self.model.lists:
            each = (element_name(name, i) for i in range(len(self.model.lists[name])))
            titles = (f"{call[1]}({own})" if call else own for own in each)
            fix = f"set its elements, {listing(titles, most=3)}; "
            fix += "a point or --set may also replace its keys, as with {u: 0.1}"
            raise _refusal(f"{name} is a list", fix)
        if call:
            return self._uncertainty(call[1], self.model.own_name(call[2]))
        if (beyond := _READING.fullmatch(text)) and beyond[1] in self.model.lists:
            count = len(self.model.lists[beyond[1]])
            raise _refusal(
                f"the list {beyond[1]} has {count} elements", "add one in the spec, or rename this"
            )
        if (own := _STANDARD.fullmatch(text)) and (found := self._meaning(f"{own[1]}_{own[2]}")):
            return found[0], "standard", found[2]
        reading = _READING.fullmatch(text)
        if reading is None or reading[1] not in self._inputs:
            return None
        item = self._inputs[reading[1]]
        index = item.responses if item.variable is None else item.variable
        if index is None or len(self.model.variables[index].takers) != 1:
            message = f"{text} is a reading of {item.name}, which has no one series to replace"
            raise _refusal(message, f"give {item.name} 'readings' in the spec, or rename this")
        return index, "reading", int(reading[2])

    def _stated(self, name: str) -> int:
        index = self._inputs[name].variable
        if index is None:
            message = f"{name} is read from a calibration, which gives its value and uncertainty"
            fix = f"give a sample's responses as {name}_1, {name}_2, ..."
            raise _refusal(message, "rename this" if self._inputs[name].responses is None else fix)
        return index

    def _uncertainty(self, function: str, name: str) -> tuple[int, Aspect, int] | None:
        if function == "U":
            return None
        if name in self._constants:
            raise _refusal(f"{name} is an exact constant", "move it to 'inputs' in the spec")
        if name in self._inputs:
            index = self._stated(name)
            if function != "u" and index in self._joint:
                message = f"{name} shares its dof with other inputs, by a shared error or by "
                raise _refusal(message + "simultaneous readings", "remove this")
            return index, "u" if function == "u" else "dof", 0
        owner = max((n for n in self._inputs if name.startswith(f"{n}.")), key=len, default=None)
        if owner is None:
            return None
        item = self._inputs[owner]
        index = item.responses if item.responses is not None else self._stated(owner)
        titles = [component.name for component in self.model.variables[index].components]
        wanted = name[len(owner) + 1 :]
        for position, title in enumerate(titles):
            if function == "u" and folded(canonical(title)) == folded(wanted):
                return index, "component", position
        fix = f"write {listing((f'u({owner}.{title})' for title in titles), 'or')}"
        raise _refusal(f"{function}({name}) is not the u of a component of {owner}", fix)


def _check_standards(variable: Variable, given: Collection[tuple[Aspect, int]]) -> None:
    is_ratio = any(
        isinstance(p.statement, Responses) and p.statement.is_ratio for p in variable.components
    )
    own, standards = (
        {n for kind, n in given if kind == wanted} for wanted in ("reading", "standard")
    )
    if standards != (own if is_ratio else set()):
        name = variable.name
        message = f"each response of {name} needs one of an internal standard, if its curve has one"
        raise _refusal(message, f"give internal_standard({name})_1 beside {name}_1, and so on")


def _check_units(header: str, setting: Setting, siblings: Sequence[Setting]) -> None:
    """Where a header's unit is not the spec's, the input's other columns may leave a doubt."""
    if setting.unit is None or setting.unit.factor == setting.variable.scale.unit.factor:
        return
    if setting.kind == "reading" and any(t.kind == "reading" and t.unit is None for t in siblings):
        raise _refusal(
            f"{quoted(header)} has a unit, and another reading none", "give each its unit"
        )
    is_paired = any(other.is_value and other.unit == setting.unit for other in siblings)
    if setting.is_value or is_paired:
        return
    message = f"{quoted(header)} could be absolute, or relative to each row's value"
    fix = f"write [{setting.unit} of value], or give the numbers in the input's own unit"
    if str(setting.unit) in SHARES:
        raise Refusal("ambiguous-amount", message, fix)
    if str(setting.unit) in SHARES_IN_WORDS:
        setting.notes.ask(Doubt("ambiguous-amount", f"{message}; it is taken as absolute", fix))


def name_and_unit(header: str) -> tuple[str, str | None]:
    """Splits a header such as `m [mg]`."""
    hints = (h for h in header_hints(plain(header)) if h.certainty == Certainty.CERTAIN and h.name)
    return next(((hint.name, hint.unit) for hint in hints), (plain(header), None))


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text)).casefold()


def _refusal(message: str, fix: str) -> Refusal:
    return Refusal("bad-column", message, fix)
