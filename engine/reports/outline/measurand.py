"""A measurand's statement and its budget."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR, Context

from engine.evaluation.result.records import DerivativeStep, MeasurandResult
from engine.evaluation.result.sentences import (
    decision_statement,
    detection_statement,
    factor_text,
    monte_carlo_statement,
    result_statement,
    with_unit,
)
from engine.reports.blocks import (
    Block,
    Column,
    Facts,
    Formula,
    Heading,
    Named,
    Paragraph,
    Plot,
    Table,
)
from engine.reports.outline import conformity, monte_carlo
from engine.reports.outline.budget import as_stated, budget_table
from engine.reports.outline.quantities import equation
from engine.reports.outline.style import Style, labelled
from engine.support.rounding import significant


def summary(name: str, result: MeasurandResult, style: Style) -> Iterator[Block]:
    if found := result.detection:
        line = Named(detection_statement(name, result, style.language))
        yield (
            Paragraph(line, "result")
            if found.status == "below-detection"
            else Paragraph(line, "alert")
        )
    text: str = Named(result_statement(name, result, style.language))
    if result.monte_carlo and result.monte_carlo.report == "monte-carlo":
        yield Paragraph(
            monte_carlo_statement(name, result, style.rounding, style.language), "result"
        )
        yield Paragraph(
            style.say("By the GUM, which does not hold here: {result}", result=text), "alert"
        )
    else:
        yield Paragraph(text, "result")
    if result.is_raised:
        yield Paragraph(style.say("U is raised to the laboratory's CMC."), "note")
    if result.conformity:
        text = decision_statement(name, result, style.rounding, style.language)
        yield Paragraph(text, "good" if result.conformity.decision == "pass" else "alert")


def section(name: str, result: MeasurandResult, style: Style, derivatives: bool) -> Iterator[Block]:
    yield Heading(style.say("Uncertainty budget of {name}", name=name))
    if result.description:
        yield Paragraph(result.description)
    yield equation(name, result)
    if result.budget:
        yield budget_table(result, style)
        yield Paragraph(legend(result, style), "note")
    yield from as_stated(result, style)
    yield _totals(result, style)
    yield from target(result, style)
    if result.u and len(result.lines) > 1:
        yield Plot("contributions", style.say("Contributions |c·u| to the uncertainty"), result)
    if derivatives and result.budget:
        yield from formulae(name, result, style)
    if result.monte_carlo:
        yield from monte_carlo.section(result, style)
    if result.conformity:
        yield from conformity.section(result, style)


def at_point(name: str, result: MeasurandResult, style: Style) -> Iterator[Block]:
    """A certificate's annex gives only the figures for each point."""
    yield from summary(name, result, style)
    if result.budget:
        yield budget_table(result, style)
    yield from as_stated(result, style)
    yield _totals(result, style)
    yield from target(result, style)
    if result.monte_carlo:
        yield from (b for b in monte_carlo.section(result, style) if not isinstance(b, Plot))


def target(result: MeasurandResult, style: Style) -> Iterator[Block]:
    if result.target is None:
        return
    goal = with_unit(style.number(result.target.U, 3), result.unit)
    yield Heading(style.say("What each input needs, alone, for U = {target}", target=goal), 3)
    rows = (
        [
            labelled(name, result.budget[name].unit),
            style.number(result.budget[name].u, 3),
            style.say("not even if exact") if u is None else style.number(_floored(u), 3),
        ]
        for name, u in result.target.needed.items()
    )
    yield Table.of([Column(style.say("input"), "text"), "u", style.say("largest u")], rows)


def _floored(u: float) -> float:
    """Round down, so that the printed figure meets the target too."""
    return float(Context(3, ROUND_FLOOR).create_decimal(f"{u:.8e}"))


def legend(result: MeasurandResult, style: Style) -> str:
    legend = style.say(
        "u: standard uncertainty; type: A or B, with the distribution; ν: degrees of freedom; "
        "c: sensitivity coefficient; c·u: contribution; share: of the variance."
    )
    if not result.unit:
        return legend
    units = style.say("c·u is in {unit}, and c in {unit} per unit of the input.", unit=result.unit)
    return f"{legend} {units}"


def _totals(result: MeasurandResult, style: Style) -> Facts:
    def amount(text: str) -> str:
        return with_unit(style.language.decimal(text), result.unit)

    facts = [(style.say("combined standard uncertainty, u"), amount(result.rounded.u))]
    if result.u_first_order is not None:
        first_order = style.rounding.result(0, result.u_first_order, 0).u
        facts.append((style.say("u without the higher-order terms"), amount(first_order)))
    facts += [
        (style.say("effective degrees of freedom, ν_eff"), style.dof(result.dof)),
        (style.say("coverage factor, k"), factor_text(result.k, style.language)),
    ]
    if result.U_budget is not None and result.cmc is not None:
        facts.append((style.say("U of the budget, k·u"), amount(significant(result.U_budget, 3))))
        facts.append(("CMC", amount(significant(result.cmc, 3))))
    facts.append((style.say("expanded uncertainty, U"), amount(result.rounded.U)))
    if result.U_relative is not None:
        facts.append(
            (
                style.say("relative expanded uncertainty"),
                style.language.percent(result.U_relative, 2),
            )
        )
    if agreement := result.agreement:
        difference = style.rounding.like(agreement.difference, result.U)
        facts.append((style.say("difference from the other result"), amount(difference)))
        facts += [("En", style.number(agreement.En, 3)), ("ζ", style.number(agreement.zeta, 3))]
    return Facts(facts)


def formulae(
    name: str, result: MeasurandResult, style: Style, for_all_points: bool = False
) -> Iterator[Block]:
    """With `for_all_points`, the steps that differ between points are left to `point_steps`."""
    if result.definition.has_lists:
        yield Paragraph(style.say("No formulae are printed for a result that uses a list."), "note")
        return
    yield Heading(style.say("Sensitivity coefficients"), 3)
    for by, item in result.budget.items():
        if item.derivative is not None:
            yield Formula(name, item.derivative, by)
    steps = result.derivative_steps or ()
    if shown := [step for step in steps if not (for_all_points and step.is_for_point)]:
        yield Paragraph(style.say("These formulae use the following steps."), "note")
        yield from map(_step, shown)
    if left_out := [step.name for step in steps if for_all_points and step.is_for_point]:
        names = ", ".join(left_out)
        yield Paragraph(style.say("Given at each point: {names}.", names=names), "note")
    if long := [by for by, item in result.budget.items() if item.derivative is None]:
        names = ", ".join(long)
        yield Paragraph(style.say("Too long to print: those of {names}.", names=names), "note")
    if result.definition.is_converted:
        advice = style.say(
            "To check a formula, put in each value with its unit, and convert the outcome to the "
            "unit of c."
        )
        yield Paragraph(advice, "note")


def point_steps(result: MeasurandResult, style: Style) -> Iterator[Block]:
    """The steps of the formulae that hold at this point only."""
    if steps := [step for step in result.derivative_steps or () if step.is_for_point]:
        yield Paragraph(style.say("For the sensitivity coefficients at this point:"), "note")
        yield from map(_step, steps)


def _step(step: DerivativeStep) -> Formula:
    if step.of and step.by:
        return Formula(step.of, step.formula, step.by, step=step.name)
    return Formula(step.name, step.formula)
