"""The report's section on the Monte Carlo cross-check, which says which interval to report."""

from collections.abc import Iterator

from engine.evaluation.result.records import MeasurandResult
from engine.methods.montecarlo.records import MonteCarloResult
from engine.reports.blocks import Block, Heading, Paragraph, Plot, Table
from engine.reports.outline.style import Style, labelled
from engine.support.language.words import phrase

_VERDICTS = {
    "validated": phrase("validated"),
    "not-validated": phrase("not validated"),
    "inconclusive": phrase("neither validated nor rejected, within the sampling noise"),
}
_CAUSES = {
    "dof": phrase(
        "The methods treat finite degrees of freedom differently, which is no fault of the GUM's."
    ),
    "nonlinear": phrase("The model is not linear over the spread of its inputs."),
    "shape": phrase("The result is not normally distributed."),
}


def section(result: MeasurandResult, style: Style) -> Iterator[Block]:
    run = result.monte_carlo
    assert run
    spread = run.half_width or result.U
    title = style.say(
        "Monte Carlo cross-check: {trials} trials, seed {seed}", trials=run.trials, seed=run.seed
    )
    yield Heading(title, 3)
    columns = style.quantity_columns(labelled(style.say("method"), result.unit))
    moments = (
        [style.like(run.mean, spread), style.number(run.u, 3)] if run.has_variance else ["–", "–"]
    )
    gum = [style.like(result.value, spread), style.number(result.u, 3)]
    rows = [
        ["GUM", *gum, style.interval(result.gum_interval, spread)],
        [style.say("Monte Carlo, symmetric"), *moments, style.interval(run.symmetric, spread)],
        [style.say("Monte Carlo, shortest"), "", "", style.interval(run.shortest, spread)],
    ]
    yield Table.of([*columns, style.say("coverage interval")], rows)
    is_good = run.report == "gum" and run.cause != "precision"
    yield Paragraph(_advice(result, run, style), "good" if is_good else "alert")
    if run.cause != "precision":
        yield Paragraph(_verdict(run, style), "note")
    if run.undefined:
        text = style.say(
            "{count} trials had no finite value and are left out.", count=run.undefined
        )
        yield Paragraph(text, "alert")
    if run.half_width:
        yield Plot(
            "monte-carlo", style.say("The Monte Carlo histogram and the GUM's density"), result
        )


def _advice(result: MeasurandResult, run: MonteCarloResult, style: Style) -> str:
    if run.cause == "precision":
        return style.say("No verdict: the draws cannot resolve so small a u.")
    parts = [
        style.say("Report the GUM interval.")
        if run.report == "gum"
        else style.say("Report the Monte Carlo interval.")
    ]
    if run.cause:
        parts += [_comparison(result, run, style), style.say(_CAUSES[run.cause])]
    if run.cause and run.cause != "dof" and run.report == "gum":
        parts.append(style.say("That does not matter here."))
    share = style.language.percent(run.gum_coverage)
    return " ".join(
        [*parts, style.say("The GUM interval holds {share} of the draws.", share=share)]
    )


def _comparison(result: MeasurandResult, run: MonteCarloResult, style: Style) -> str:
    gum, percent = result.k * result.u, style.language.percent
    if not gum or not run.half_width:
        return style.say("One of the two intervals has no width.")
    shift = abs(sum(run.symmetric) / 2 - result.value) / gum
    excess = percent(max(gum / run.half_width, run.half_width / gum) - 1, 2)
    text = (
        style.say("The GUM interval is {excess} wider than Monte Carlo's.", excess=excess)
        if gum > run.half_width
        else style.say("Monte Carlo's interval is {excess} wider than the GUM's.", excess=excess)
    )
    shifted = style.say("Their middles differ by {shift} of U.", shift=percent(shift, 2))
    return f"{text} {shifted}" if shift > 0.01 else text


def _verdict(run: MonteCarloResult, style: Style) -> str:
    return style.say(
        "By JCGM 101 clause 8, allowing for sampling noise, it is {verdict}: the ends differ by "
        "{low} and {high}, and the tolerance is {tolerance}.",
        verdict=style.say(_VERDICTS[run.verdict]),
        low=style.number(run.d_low, 2),
        high=style.number(run.d_high, 2),
        tolerance=style.number(run.tolerance),
    )
