"""A calibration curve and its diagnostics."""

from collections.abc import Iterator

import numpy as np

from engine.evaluation.result.sentences import with_unit
from engine.methods.calibration.diagnostics import Outcome
from engine.methods.calibration.summary import BackCalculated, CalibrationResult
from engine.reports.blocks import (
    Block,
    Column,
    Facts,
    Formula,
    Heading,
    Paragraph,
    Plot,
    Row,
    Table,
)
from engine.reports.outline.style import Style, labelled
from engine.support.language import phrase

_POWERS = ("", "·x", "·x²", "·x³", "·x⁴")
_WEIGHTS = {
    "none": phrase("none"),
    "power-law": phrase("power law"),
    "replicates": phrase("replicate variances"),
    "stated": phrase("as stated"),
    "known": phrase("known uncertainties"),
}
_TESTS = {
    "goldfeld_quandt": "Goldfeld–Quandt",
    "cochran": "Cochran",
    "bartlett": "Bartlett",
    "levene": "Levene",
    "durbin_watson": "Durbin–Watson",
    "chi_squared": "χ²",
}
_EXCLUSIONS = {"grubbs-single": phrase("Grubbs, single"), "grubbs-paired": phrase("Grubbs, paired")}


def statement(name: str, result: CalibrationResult, style: Style) -> str:
    if result.model:
        values = (
            f"{parameter} = {_coefficient(result, parameter, style)}"
            for parameter in result.parameters
        )
        return f"{name}: y = {result.model}; {'; '.join(values)}"
    terms = [
        _coefficient(result, parameter, style) + _POWERS[int(parameter[1])]
        for parameter in result.parameters
    ]
    return f"{name}: y = {' + '.join(terms).replace('+ -', '- ')}"


def section(name: str, result: CalibrationResult, style: Style) -> Iterator[Block]:
    yield Heading(style.say("Calibration {name}", name=name))
    if result.description:
        yield Paragraph(result.description)
    if result.model:
        yield Formula("y", result.model)
    rows = [
        [
            parameter + ("" if result.model else _POWERS[int(parameter[1])]),
            _coefficient(result, parameter, style),
            style.number(item.u, 3),
        ]
        for parameter, item in result.parameters.items()
    ]
    yield Table.of(style.quantity_columns(style.say("term")), rows)
    yield Facts(list(facts(result, style)))
    yield Plot("calibration", style.say("The curve with its 95 % band, and the residuals"), result)
    yield from diagnostics(result, style)


def diagnostics(result: CalibrationResult, style: Style) -> Iterator[Block]:
    x, y = labelled("x", result.x_unit), labelled("y", result.y_unit)
    listed = (
        (style.say("Excluded readings"), result.excluded),
        (style.say("Stragglers, which are kept"), result.stragglers or ()),
    )
    for title, readings in filter(lambda pair: pair[1], listed):
        yield Heading(title, 3)
        rows = [
            [style.number(e.x, 12), style.number(e.y, 12), style.say(_EXCLUSIONS[e.test])]
            for e in readings
        ]
        yield Table.of([x, y, Column(style.say("test"), "text")], rows)
    yield from _tests(result, style)
    yield Heading(style.say("Standards read back from the curve"), 3)
    titles = [x, "n", labelled(style.say("mean y"), result.y_unit), style.say("read back")]
    titles += [style.say("error"), style.say("relative")]
    yield Table.of(titles, (_read_back(level, style) for level in result.standards))
    if detection := result.detection:
        yield Heading(style.say("Capability of detection"), 3)
        limits = [
            (style.say("critical value"), detection.critical_value),
            (style.say("detection limit"), detection.detection_limit),
            (style.say("quantification limit"), detection.quantification_limit),
        ]
        no_limit = style.say("none: the scatter is too large")
        yield Facts(
            [
                (label, no_limit if x is None else with_unit(style.number(x, 3), result.x_unit))
                for label, x in limits
            ]
        )
        yield Paragraph(f"{style.say(detection.definition)}.", "note")


def _read_back(level: BackCalculated, style: Style) -> list[str]:
    numbers = [
        (level.x, 12),
        (level.n, 12),
        (level.mean, 6),
        (level.read_back, 6),
        (level.error, 3),
    ]
    share = "–" if level.relative_error is None else f"{100 * level.relative_error:z.2f} %"
    return [*(style.number(*pair) for pair in numbers), style.language.decimal(share)]


def _coefficient(result: CalibrationResult, name: str, style: Style) -> str:
    """Return a coefficient as text, with enough digits to reproduce the curve.

    Correlated coefficients need more digits than their own u would suggest.
    """
    x, parameter = result.fit.standards.x, result.parameters[name]
    if result.model:
        size = float(np.abs(result.fit.design(x) @ result.fit.parameters[name]).max())
    else:
        size = float(abs(x).max() ** int(name[1]))
    return style.estimate(
        parameter.value, min(parameter.u, float(result.fit.u_at(x[x != 0]).min()) / size)
    )


def facts(result: CalibrationResult, style: Style) -> Iterator[tuple[str, str]]:
    weights = style.say(_WEIGHTS[result.weights]) if result.weights in _WEIGHTS else result.weights
    if law := result.variance_function:
        weights += f", s² = {style.number(law.kappa1)}·ȳ^{style.number(law.kappa2)}"
    if result.fit.standards.u_x is not None:
        weights = style.say("known uncertainties of both x and y")
    if result.origin:
        yield "x", style.say("days since {date}", date=result.origin)
    yield style.say("weights"), weights
    yield style.say("readings, n"), style.number(result.n, 12)
    yield style.say("degrees of freedom, ν"), style.dof(result.dof)
    if result.residual_sd is not None:
        yield (
            style.say("residual standard deviation, s"),
            with_unit(style.number(result.residual_sd), result.y_unit),
        )
    if not result.model and [*result.parameters] == ["b0", "b1"] and all(result.u):
        r = result.covariance[0][1] / result.u[0] / result.u[1]
        yield style.say("correlation of b0 and b1"), style.number(r, 4)


def _tests(result: CalibrationResult, style: Style) -> Iterator[Block]:
    outcomes = {}
    if anova := result.anova:
        yield Heading(style.say("Analysis of variance"), 3)
        sums = [
            (style.say("regression"), anova.regression_ss),
            (style.say("residual"), anova.residual_ss),
            (style.say("lack of fit"), anova.lack_of_fit_ss),
            (style.say("pure error"), anova.pure_error_ss),
        ]
        rows = [
            Row([label, style.number(ss, 6)], place > 1)
            for place, (label, ss) in enumerate(sums)
            if ss is not None
        ]
        yield Table(
            [Column(style.say("source"), "text"), Column(style.say("sum of squares"))], rows
        )
        outcomes = {
            f"F, {sums[0][0]}": Outcome(
                anova.f_regression, anova.p_regression, anova.regression_verdict
            ),
            f"F, {sums[2][0]}": Outcome(
                anova.f_lack_of_fit, anova.p_lack_of_fit, anova.lack_of_fit_verdict
            ),
        }
    outcomes |= {_TESTS[key]: outcome for key, outcome in result.tests.items()}
    yield Heading(style.say("Tests at the 5 % level"), 3)
    test, verdict = Column(style.say("test"), "text"), Column(style.say("verdict"), "prose")
    lines = [
        [name, style.number(found.statistic), _p(found.p, style), style.say(found.verdict)]
        for name, found in outcomes.items()
    ]
    yield Table.of([test, style.say("statistic"), "p", verdict], lines)
    if result.weights != "none":
        yield Paragraph(
            style.say("Goldfeld–Quandt to Durbin–Watson test the unweighted fit."), "note"
        )


def _p(p: float | None, style: Style) -> str:
    return f"< {style.number(1e-4)}" if p is not None and p < 1e-4 else style.number(p, 2)
