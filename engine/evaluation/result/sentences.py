"""The sentences for a certificate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from engine.documents.tables.record import LeftOut
from engine.evaluation.result.records import MeasurandResult
from engine.methods.conformity.assessment import ConformityResult
from engine.methods.conformity.requirement import GUARDED, Requirement
from engine.notation.units.notes import Conversion
from engine.support.language import Language, phrase
from engine.support.rounding import Rounding, significant

DECISIONS = {
    "pass": phrase("pass"),
    "fail": phrase("fail"),
    "conditional-pass": phrase("conditional pass"),
    "conditional-fail": phrase("conditional fail"),
}
_RULES = {
    "simple": phrase("simple acceptance"),
    "guarded-acceptance": phrase("guarded acceptance"),
    "guarded-rejection": phrase("guarded rejection"),
    "non-binary": phrase("non-binary (ILAC G8)"),
    "rss": phrase("root sum of squares (rss)"),
    "dobbert": phrase("Dobbert's managed guard band"),
}


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit else text


def conversion_text(conversion: Conversion, language: Language) -> str:
    steps = []
    if conversion.factor != 1:
        steps.append(f"× {language.number(conversion.factor, 10)}")
    if shift := conversion.shift:
        steps.append(f"{'+' if shift > 0 else '−'} {language.number(abs(shift), 10)}")
    return f"{conversion.source} → {conversion.target}: {' '.join(steps)}"


def left_out_text(rows: Sequence[LeftOut], language: Language) -> str:
    each = ", ".join(f"{item.row} ({language.say(item.holds)})" for item in rows)
    return language.say("left out: {rows}", rows=each) if rows else ""


def factor_text(k: float, language: Language) -> str:
    """Return k as tables print it, such as 1.645, 1.96 or 2.92.

    A k with at most three decimals, as a stated k usually has, keeps all of them.
    """
    return language.decimal(f"{round(k, 3):g}" if k < 1.9 or round(k, 3) == k else f"{k:.2f}")


def result_statement(name: str, result: MeasurandResult, language: Language) -> str:
    """Return the statement of y ± U with the unit, k and p (GUM 7.2.3)."""
    numbers = language.decimal(f"{result.rounded.value} ± {result.rounded.U}")
    return language.say(
        "{name} = {result} (k = {k}, coverage probability {probability})",
        name=name,
        result=f"({numbers}) {result.unit}" if result.unit else numbers,
        k=factor_text(result.k, language),
        probability=probability_text(result.probability, language),
    )


def with_statements(
    name: str, result: MeasurandResult, rounding: Rounding, language: Language
) -> MeasurandResult:
    run, conformity = result.monte_carlo, result.conformity
    if run:
        run = replace(run, statement=monte_carlo_statement(name, result, rounding, language))
    if conformity:
        text = decision_statement(name, result, rounding, language)
        conformity = replace(conformity, statement=text)
    text = result_statement(name, result, language)
    detection = result.detection and replace(
        result.detection, statement=detection_statement(name, result, language)
    )
    return replace(
        result, statement=text, monte_carlo=run, conformity=conformity, detection=detection
    )


def detection_statement(name: str, result: MeasurandResult, language: Language) -> str:
    detection = result.detection
    assert detection
    digits = 2
    if detection.limit and result.U:
        digits += max(0, round(math.log10(abs(detection.limit) / result.U)))
    limit = with_unit(language.number(detection.limit, min(digits, 12)), result.unit)
    bound = f"{name} {'<' if result.value <= detection.limit else '>'} {limit}"
    if detection.status == "below-detection":
        return language.say("{bound} (the detection limit)", bound=bound)
    return language.say("{bound} (the quantification limit; detected)", bound=bound)


def monte_carlo_statement(
    name: str, result: MeasurandResult, rounding: Rounding, language: Language
) -> str:
    """Return the statement of the Monte Carlo result (JCGM 101 5.5).

    If the distribution has no variance, the statement gives the GUM's value and the interval, but
    no mean or u.
    """
    run = result.monte_carlo
    assert run
    spread = run.u if run.has_variance else run.half_width / 2

    def spelt(number: float) -> str:
        return language.decimal(rounding.like(number, spread))

    ends = run.shortest if run.is_skewed else run.symmetric
    widening = max(run.least_half_width - (ends[1] - ends[0]) / 2, 0)
    ends = (ends[0] - widening, ends[1] + widening)
    estimate = with_unit(spelt(run.mean if run.has_variance else result.value), result.unit)
    if run.has_variance:
        u = language.decimal(rounding.result(0, run.u, run.u).u)
        estimate += f"{',' if language.is_english else ';'} u = {with_unit(u, result.unit)}"
    statement = language.say(
        "{name} = {estimate}; {kind} coverage interval {interval} (Monte Carlo, coverage "
        "probability {probability})",
        name=name,
        estimate=estimate,
        kind=language.say("shortest") if run.is_skewed else language.say("symmetric"),
        interval=with_unit(language.interval(*map(spelt, ends)), result.unit),
        probability=probability_text(result.probability, language),
    )
    if widening:
        statement += "; " + language.say("widened to the CMC")
    return statement


def probability_text(probability: float, language: Language) -> str:
    probability = min(probability, 1 - 1e-12)  # no k gives certainty
    return language.percent(probability, 6 if round(probability, 6) == probability else 3)


def decision_statement(
    name: str, result: MeasurandResult, rounding: Rounding, language: Language
) -> str:
    """Return the decision with its rule, acceptance interval and risk (after ISO/IEC 17025)."""
    conformity = result.conformity
    assert conformity
    spelt = partial(limit_text, result=result, rounding=rounding)
    tolerance = range_text(conformity.tolerance, spelt, result.unit, language)
    opening = language.say(
        "Decision for {name}: {decision}. Tolerance: {tolerance}. Decision rule: {rule}.",
        name=name,
        decision=language.say(DECISIONS[conformity.decision]).upper(),
        tolerance=tolerance,
        rule=rule_text(conformity.requirement, language),
    )
    if conformity.acceptance is None:
        acceptance = language.say(
            "The uncertainty is too large for this rule: the guard bands leave no acceptance "
            "interval."
        )
    else:
        spell = partial(rounding.whole_or_like, uncertainty=result.U)
        interval = range_text(conformity.acceptance, spell, result.unit, language)
        acceptance = language.say("Acceptance interval: {interval}.", interval=interval)
    return f"{opening} {acceptance} {_risk_text(conformity, language)}"


def limit_text(limit: float, result: MeasurandResult, rounding: Rounding) -> str:
    """Return a tolerance limit in full, unless a formula or a conversion gave it idle digits."""
    assert result.conformity
    is_computed = any(
        amount.formulas or amount.share for amount in result.conformity.requirement.limits
    )
    if not is_computed and float(f"{limit:.15g}") == float(f"{limit:.13g}"):
        return significant(limit, 15)
    # Rounding to the tolerance's width, rather than to U, prints equal limits alike in every row.
    low, high = result.conformity.tolerance
    spread = (high - low) / 2 if math.isfinite(high - low) else min(result.U, abs(limit))
    return min(significant(limit, 15), rounding.like(limit, spread, extra=2), key=len)


def range_text(
    limits: tuple[float, float], spell: Callable[[float], str], unit: str, language: Language
) -> str:
    ends = [with_unit(language.decimal(spell(end)), unit) for end in limits if math.isfinite(end)]
    if math.isinf(limits[0]):
        return language.say("at most {limit}", limit=ends[0])
    if math.isinf(limits[1]):
        return language.say("at least {limit}", limit=ends[0])
    return language.say("{low} to {high}", low=ends[0], high=ends[1])


def risk_text(risk: float, language: Language) -> str:
    return f"< {language.percent(1e-6)}" if risk < 1e-6 else language.percent(risk, 2)


def rule_text(requirement: Requirement, language: Language) -> str:
    rule = language.say(_RULES[requirement.rule])
    if requirement.rule not in GUARDED:
        return rule
    if requirement.risk is not None:
        risk = language.percent(requirement.risk, 6)
        if requirement.rule == "guarded-rejection":
            return language.say(
                "{rule}, with a specific risk of at most {risk} for a rejection",
                rule=rule,
                risk=risk,
            )
        return language.say("{rule}, with a specific risk of at most {risk}", rule=rule, risk=risk)
    if requirement.consumer_risk is not None:
        risk = language.percent(requirement.consumer_risk, 6)
        return language.say("{rule}, for a global consumer's risk of {risk}", rule=rule, risk=risk)
    factor = requirement.guard_factor
    width = "U" if factor is None else f"{language.number(factor, 6)} u"
    width = requirement.band_text or width
    return language.say("{rule}, with a guard band of {width}", rule=rule, width=width)


def _risk_text(conformity: ConformityResult, language: Language) -> str:
    risk = risk_text(conformity.specific_risk, language)
    is_passed = conformity.decision.endswith("pass")
    sampled = conformity.probability_monte_carlo
    if conformity.is_in_doubt and sampled is not None:
        risk = language.say(
            "{risk} by Monte Carlo; the GUM's result, on which the decision rests, does not hold",
            risk=language.percent(1 - sampled if is_passed else sampled, 2),
        )
    elif conformity.is_in_doubt:
        risk = language.say("{risk} by the GUM's result, which may not hold here", risk=risk)
    if is_passed:
        return language.say("Risk of false acceptance: {risk}.", risk=risk)
    return language.say("Risk of false rejection: {risk}.", risk=risk)
