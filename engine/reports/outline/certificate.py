"""A calibration certificate (after ISO/IEC 17025), and the budgets of its points as an annex."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

from engine.evaluation.result.records import (
    Evaluation,
    MeasurandResult,
    PointResult,
    QuantityResult,
)
from engine.evaluation.result.sentences import (
    DECISIONS,
    detection_statement,
    factor_text,
    limit_text,
    monte_carlo_statement,
    probability_text,
    range_text,
    rule_text,
)
from engine.reports.blocks import (
    Block,
    Column,
    Errors,
    Facts,
    Heading,
    Numeral,
    Paragraph,
    Plot,
    Table,
)
from engine.reports.outline import measurand, quantities
from engine.reports.outline.style import Style, labelled
from engine.support.language import phrase
from engine.support.rounding import significant

_FIELDS = {
    "id": phrase("certificate number"),
    "date": phrase("date of issue"),
    "laboratory": phrase("laboratory"),
    "country": phrase("country"),
    "customer": phrase("customer"),
    "item": phrase("item"),
    "serial": phrase("serial number"),
    "method": phrase("method"),
    "conditions": phrase("conditions"),
}
_LOCATIONS = {
    "laboratory": phrase("at the laboratory"),
    "customer": phrase("at the customer's"),
    "other": phrase("elsewhere"),
}
_MOST_GIVEN = 3  # the most columns for the quantities that the points set
_MOST_SPACED = 15  # the most points that a plot may space evenly, rather than to scale


def identification(result: Evaluation, style: Style) -> Iterator[Block]:
    details = result.certificate
    facts = [(style.say(label), details[key]) for key, label in _FIELDS.items() if key in details]
    if result.date:
        facts.append((style.say("date of measurement"), result.date))
    if "location" in details:
        facts.append(
            (style.say("place of measurement"), style.say(_LOCATIONS[details["location"]]))
        )
    if facts:
        yield Facts(facts)


def results(result: Evaluation, style: Style) -> Iterator[Block]:
    latest: tuple[object, ...] = (None,)
    each = (pair for point in result.points for pair in point.measurands.items())
    equations = Counter(name for name, _ in {(n, own.definition.equation) for n, own in each})
    for name, points in tables(result, style):
        section, at_points = points[0].section, [point.measurands[name] for point in points]
        if section and section != latest[0]:
            yield Heading(section)
        title = section, name, at_points[0].description, at_points[0].definition.equation
        if title != latest:
            yield Heading(style.say("Results for {name}", name=name), 3 if section else 2)
            if at_points[0].description:
                yield Paragraph(at_points[0].description)
            if equations[name] > 1:
                yield quantities.equation(name, at_points[0])
        latest = title
        yield _table(name, points, style)
        yield from notes(name, points, style)
        if len(points) > 1:
            caption = style.say("The results with their expanded uncertainties")
            yield Plot("points", caption, Errors(*_abscissa(points, style), at_points))


def tables(result: Evaluation, style: Style) -> Iterator[tuple[str, list[PointResult]]]:
    """Each measurand with the points of one table: they differ only in their numbers."""

    def form(point: PointResult, name: str, given: Sequence[str]) -> object:
        item = point.measurands[name]
        rule = item.conformity and rule_text(item.conformity.requirement, style.language)
        sides = item.conformity and tuple(map(math.isfinite, item.conformity.tolerance))
        return (
            item.unit,
            rule,
            item.description,
            item.definition.equation,
            sides,
            bool(item.agreement),
            [point.given[own].unit for own in given],
        )

    for _, group in groupby(result.each_point, lambda point: point.section):
        section = list(group)
        for name in dict.fromkeys(name for point in section for name in point.measurands):
            points = [point for point in section if name in point.measurands]
            given = [own for own in points[0].given if all(own in p.given for p in points)]
            for _, run in groupby(points, partial(form, name=name, given=given)):
                yield name, list(run)


def closing(result: Evaluation, style: Style) -> Iterator[Block]:
    yield from quantities.instruments(result, style)
    if result.certificate:
        yield Paragraph(style.say("These results relate only to the item calibrated."), "note")
        name = result.certificate.get("signed_by", "")
        yield Paragraph(f"{style.say('Signature')}: {'_' * 32} {name}".strip(), "signature")


def annex(result: Evaluation, style: Style, derivatives: bool) -> Iterator[Block]:
    yield Heading(style.say("Annex: uncertainty budgets"), starts_page=bool(result.certificate))
    if not result.points:
        for name, item in result.measurands.items():
            yield from measurand.summary(name, item, style)
        return
    shown: dict[str, object] = {}
    yield from _definitions(result.points[0], shown, style, derivatives)
    for point in result.points:
        heading = style.say("Point {label}", label=point.label)
        yield Heading(f"{heading} ({point.section})" if point.section else heading)
        yield from _definitions(point, shown, style, derivatives)
        for name, item in point.measurands.items():
            yield from measurand.at_point(name, item, style)
            if derivatives:
                yield from measurand.point_steps(item, style)
        yield from quantities.at_point(point, result, style)


def _definitions(
    point: PointResult, shown: dict[str, object], style: Style, derivatives: bool
) -> Iterator[Block]:
    """The equations and formulae that differ from those `shown` last. It updates that."""
    new = {}
    for name, item in (point.measurands | point.intermediates).items():
        lines = item.budget.items() if isinstance(item, MeasurandResult) else ()
        form = item.definition.equation, item.unit, [(n, own.derivative) for n, own in lines]
        if shown.get(name) != form:
            shown[name], new[name] = form, item
    yield from quantities.equations(new)
    for name, item in point.measurands.items():
        if name in new:
            yield Paragraph(measurand.legend(item, style), "note")
            if derivatives and item.budget:
                yield from measurand.formulae(name, item, style, for_all_points=True)


def given_names(points: Sequence[PointResult]) -> list[str]:
    """Return the names of the quantities that every point sets, with inputs before constants.

    If there are several points, a quantity with the same value at all of them is left out.
    """
    names = [name for name in points[0].given if all(name in point.given for point in points)]
    names = [
        name for name in names if len({p.given[name].value for p in points}) > 1 or not points[1:]
    ]
    return sorted(names, key=lambda name: name in points[0].constants)


def _table(name: str, points: Sequence[PointResult], style: Style) -> Table:
    first, language = points[0].measurands[name], style.language
    shown = given_names(points)
    inputs = [quantity for quantity in shown if quantity not in points[0].constants]
    shown = (inputs or shown)[:_MOST_GIVEN]
    columns: list[Column | str] = [Column(style.say("point"), "text")] if points[0].label else []
    columns += [labelled(quantity, points[0].given[quantity].unit) for quantity in shown]
    columns += [labelled(name, first.unit), labelled("U", first.unit), "k"]
    has_own_limits = len({_tolerance(point.measurands[name], style) for point in points}) > 1
    if first.agreement:
        columns.append("En")
    if has_own_limits:
        columns.append(labelled(style.say("tolerance"), first.unit))
    if first.conformity:
        columns.append(Column(style.say("decision"), "text"))
    rows = []
    for point in points:
        item = point.measurands[name]
        row = [point.label] if point.label else []
        row += [_given(point.given[quantity], style) for quantity in shown]
        marks = " *" if item.is_raised else ""
        if _is_sampled(item):
            marks += " †"
        expanded = language.decimal(item.rounded.U)
        row += [
            Numeral(language.decimal(item.rounded.value), float(item.rounded.value)),
            expanded + marks if marks else Numeral(expanded, float(item.rounded.U)),
            Numeral(factor_text(item.k, language), round(item.k, 3)),
        ]
        if item.agreement:
            row.append(style.number(item.agreement.En, 2))
        if has_own_limits:
            row.append(_tolerance(item, style, ""))
        if item.conformity:
            row.append(style.say(DECISIONS[item.conformity.decision]))
        rows.append(row)
    return Table.of(columns, rows)


def notes(name: str, points: Sequence[PointResult], style: Style) -> Iterator[Block]:
    at_points = [point.measurands[name] for point in points]
    language = style.language
    probabilities = sorted(item.probability for item in at_points)
    ends = dict.fromkeys(probability_text(probabilities[end], language) for end in (0, -1))
    lines = [
        style.say(
            "U is the expanded uncertainty by the GUM: the standard uncertainty times k, for a "
            "coverage probability of {probability}.",
            probability=" – ".join(ends),
        )
    ]
    if any(item.is_raised for item in at_points):
        lines.append("* " + style.say("U is raised to the laboratory's CMC."))
    yield Paragraph(" ".join(lines), "note")
    for point, item in zip(points, at_points, strict=True):
        if item.detection:
            yield Paragraph(f"{point.label} {detection_statement(name, item, language)}", "alert")
        if _is_sampled(item):
            text = monte_carlo_statement(name, item, style.rounding, language)
            opening = style.say("The GUM interval does not hold here.")
            yield Paragraph(f"† {point.label} {opening} {text}", "alert")
    if conformity := at_points[0].conformity:
        text = style.say("Decision rule: {rule}.", rule=rule_text(conformity.requirement, language))
        if len(tolerances := {_tolerance(item, style, item.unit) for item in at_points}) == 1:
            text += " " + style.say("Tolerance: {tolerance}.", tolerance=tolerances.pop())
        yield Paragraph(text)


def _given(item: QuantityResult, style: Style) -> Numeral:
    """Return a value that a point sets, in full or rounded to the last place of 2u.

    The shorter form is used, so a nominal value stays as it is and a mean is rounded.
    """
    short, rounded = significant(item.value, 15), style.rounding.like(item.value, 2 * item.u)
    return Numeral(style.language.decimal(min(short, rounded, key=len)), item.value)


def _is_sampled(result: MeasurandResult) -> bool:
    return result.monte_carlo is not None and result.monte_carlo.report == "monte-carlo"


def _tolerance(result: MeasurandResult, style: Style, unit: str = "") -> str:
    if result.conformity is None:
        return ""
    low, high = result.conformity.tolerance
    spelt = partial(limit_text, result=result, rounding=style.rounding)
    if low == -high:
        return f"± {style.language.decimal(spelt(high))} {unit}".strip()
    return range_text((low, high), spelt, unit, style.language)


def _abscissa(points: Sequence[PointResult], style: Style) -> tuple[str, list[float] | list[str]]:
    for name in given_names(points):
        values = [point.given[name].value for point in points]
        axis = labelled(name, points[0].given[name].unit)
        sizes = [abs(x) for x in values if x]
        if len(values) <= _MOST_SPACED and sizes and max(sizes) >= 100 * min(sizes):
            # Values that span decades would crowd on a linear axis, so they become labels.
            return axis, [str(style.number(x)) for x in values]
        return axis, values
    return style.say("point"), [point.label for point in points]
