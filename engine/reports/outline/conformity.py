"""The figures behind a conformity decision."""

from collections.abc import Iterator

from engine.evaluation.result.records import MeasurandResult
from engine.evaluation.result.sentences import DECISIONS, risk_text
from engine.methods.montecarlo.records import MonteCarloResult
from engine.reports.blocks import Block, Facts, Heading, Paragraph, Plot
from engine.reports.outline.style import Style


def section(result: MeasurandResult, style: Style) -> Iterator[Block]:
    conformity, language = result.conformity, style.language
    assert conformity
    yield Heading(style.say("Conformity"), 3)
    facts = [
        (style.say("decision"), style.say(DECISIONS[conformity.decision])),
        (style.say("probability of conformity"), _chance(conformity.probability, result, style)),
    ]
    sampled = conformity.probability_monte_carlo
    if sampled is not None:
        facts.append((style.say("the same by Monte Carlo"), language.percent(sampled)))
    if conformity.tur is not None:
        facts.append((style.say("test uncertainty ratio, TUR"), style.number(conformity.tur, 3)))
    if conformity.consumer_risk is not None and conformity.producer_risk is not None:
        facts += [
            (style.say("global consumer's risk"), risk_text(conformity.consumer_risk, language)),
            (style.say("global producer's risk"), risk_text(conformity.producer_risk, language)),
        ]
    yield Facts(facts)
    if sampled is not None and result.monte_carlo:
        yield _which_to_trust(conformity.probability, result.monte_carlo, style)
    yield Plot(
        "conformity", style.say("The result against its tolerance and acceptance limits"), result
    )


def _chance(probability: float, result: MeasurandResult, style: Style) -> str:
    """Return the probability as a percentage, which is never 0 or 100 % unless u is zero."""
    if not result.u:
        return style.language.percent(probability)
    if probability < 1e-6:
        return risk_text(probability, style.language)
    return style.language.percent(min(probability, 1 - 1e-12))


def _which_to_trust(analytic: float, run: MonteCarloResult, style: Style) -> Paragraph:
    if run.cause == "dof":
        return Paragraph(
            style.say("Trust the analytic probability: the draws treat finite dof differently.")
        )
    if run.confirms(analytic) and run.report == "gum":
        text = style.say(
            "The two probabilities agree: trust the analytic one, which has no sampling noise."
        )
        return Paragraph(text)
    text = style.say(
        "Of the two probabilities, trust Monte Carlo's, which follows the inputs' "
        "distributions. The decision and its risk rest on the analytic one, which assumes "
        "Student's t."
    )
    return Paragraph(text, "alert")
