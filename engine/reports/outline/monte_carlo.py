"""The cross-check, and its answer to: may I report the GUM interval?"""

from collections.abc import Iterator

from engine.montecarlo.simulation import MonteCarloResult
from engine.reports.blocks import Block, Heading, Paragraph, Plot, Table
from engine.reports.outline.style import Style, labelled
from engine.result.records import MeasurandResult
from engine.result.statements import with_unit

# Below this gain the shortest interval differs from the symmetric one mostly by sampling noise.
_CLEARLY_SHORTER = 0.99


def section(result: MeasurandResult, style: Style) -> Iterator[Block]:
    run = result.monte_carlo
    assert run
    spread = _half_width(run) or result.U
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
        ["GUM", *gum, style.interval(result.interval, spread)],
        [style.say("Monte Carlo, symmetric"), *moments, style.interval(run.symmetric, spread)],
        [style.say("Monte Carlo, shortest"), "", "", style.interval(run.shortest, spread)],
    ]
    yield Table.of([*columns, style.say("coverage interval")], rows)
    yield Paragraph(_verdict(result, run, style), "good" if run.verdict == "validated" else "alert")
    if run.undefined:
        text = style.say(
            "{count} trials had no finite value and are left out.", count=run.undefined
        )
        yield Paragraph(text, "alert")
    if _half_width(run):
        yield Plot(
            "monte-carlo", style.say("The Monte Carlo histogram and the GUM's density"), result
        )


def advice(result: MeasurandResult, style: Style) -> str:
    run = result.monte_carlo
    assert run
    is_skewed = run.shortest[1] - run.shortest[0] < _CLEARLY_SHORTER * 2 * _half_width(run)
    ends = run.shortest if is_skewed else run.symmetric
    interval = with_unit(style.interval(ends, _half_width(run) or result.U), result.unit)
    if is_skewed:
        return style.say("Report the shortest Monte Carlo interval, {interval}.", interval=interval)
    return style.say("Report the symmetric Monte Carlo interval, {interval}.", interval=interval)


def _half_width(run: MonteCarloResult) -> float:
    return (run.symmetric[1] - run.symmetric[0]) / 2


def _verdict(result: MeasurandResult, run: MonteCarloResult, style: Style) -> str:
    gaps = style.say(
        "The ends of the two intervals differ by {low} and {high}; the tolerance is {tolerance} "
        "(JCGM 101 clause 8).",
        low=style.number(run.d_low, 2),
        high=style.number(run.d_high, 2),
        tolerance=style.number(run.tolerance),
    )
    if run.verdict == "validated":
        return f"{style.say('Validated: the GUM interval may be reported.')} {gaps}"
    if run.verdict == "not-validated":
        opening = style.say("Not validated: do not report the GUM interval.")
        return f"{opening} {gaps} {advice(result, style)}"
    opening = style.say("Inconclusive: sampling noise could put the result on either side.")
    more = style.say("More trials (--trials adaptive) may settle it. Until then:")
    return f"{opening} {gaps} {more} {advice(result, style)}"
