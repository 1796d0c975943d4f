"""Acceptance limits from a history of differences, with the audit trail of their screening."""

from collections.abc import Iterator

from engine.methods.comparison.limits import ComparisonResult
from engine.methods.comparison.screening import Round
from engine.reports.blocks import Block, Column, Facts, Heading, Paragraph, Plot, Table
from engine.reports.outline.style import Style
from engine.support.language import phrase

_METHODS = {
    "guard-band": phrase("guard band"),
    "percentile": phrase("central 95 % of the data"),
    "tolerance-interval": phrase("tolerance interval, 95 % at 95 % confidence"),
}
_RULES = {
    "auto": phrase("automatic"),
    "none": phrase("none"),
    "mad": phrase("5 MAD"),
    "chauvenet": phrase("Chauvenet"),
    "grubbs": phrase("Grubbs"),
    "iqr": phrase("1.5 IQR"),
}


def statement(name: str, result: ComparisonResult, style: Style) -> str:
    text = style.say(
        "{name}: accept differences from {low} % to {high} % ({method}). Outside them: {kept} of "
        "the screened data, and {all} of all.",
        name=name,
        low=style.number(result.limits[0]),
        high=style.number(result.limits[1]),
        method=style.say(_METHODS[result.method]),
        kept=style.share(result.outside.kept),
        all=style.share(result.outside.all),
    )
    if result.outside.validation is None:
        return text
    share = style.share(result.outside.validation)
    return f"{text} {style.say('Of the validation data: {share}.', share=share)}"


def section(name: str, result: ComparisonResult, style: Style) -> Iterator[Block]:
    def span(ends: tuple[float, float]) -> str:
        return style.say(
            "{low} to {high}", low=f"{style.number(ends[0])} %", high=f"{style.number(ends[1])} %"
        )

    yield Heading(style.say("Comparison {name}", name=name))
    if result.description:
        yield Paragraph(result.description)
    yield Facts(
        [
            (style.say("method"), style.say(_METHODS[result.method])),
            (style.say("mean difference"), f"{style.number(result.mean)} %"),
            (style.say("2.5th and 97.5th percentiles"), span(result.percentiles)),
            (style.say("acceptance limits"), span(result.limits)),
        ]
    )
    yield Plot("comparison", style.say("The differences and their limits"), result)
    yield from diagnostics(result, style)


def diagnostics(result: ComparisonResult, style: Style) -> Iterator[Block]:
    yield Heading(style.say("Share outside the limits"), 3)
    shares, intervals = result.outside, result.outside_intervals
    between = style.language.interval
    rows = [
        [label, style.number(n, 12), style.share(share), between(*map(style.share, interval))]
        for label, n, share, interval in (
            (style.say("after screening"), result.kept, shares.kept, intervals.kept),
            (style.say("before screening"), result.n, shares.all, intervals.all),
            (style.say("validation"), result.n_validation, shares.validation, intervals.validation),
        )
        if share is not None and interval
    ]
    titles = ["n", style.say("outside"), style.say("95 % binomial interval")]
    yield Table.of([Column(style.say("data"), "text"), *titles], rows)
    yield Heading(style.say("Screening"), 3)
    for number, record in enumerate(result.screening, 1):
        yield Paragraph(_round(number, record, style))
    yield Heading(style.say("The limits under each screening rule"), 3)
    rows = [[style.say(_RULES[rule]), *"–––"] for rule in result.alternatives]
    for row, found in zip(rows, result.alternatives.values(), strict=True):
        if found:
            row[1:] = [style.number(found.kept, 12), *map(style.number, found.limits)]
    ends = (f"{end} [%]" for end in (style.say("lower limit"), style.say("upper limit")))
    yield Table.of([Column(style.say("rule"), "text"), style.say("kept"), *ends], rows)


def _round(number: int, record: Round, style: Style) -> str:
    def verdict(is_normal: bool) -> str:
        return style.say("normal") if is_normal else style.say("not normal")

    statistic = style.number(record.statistic)
    test = (
        f"Shapiro–Wilk W = {statistic}, p = {style.number(record.p, 2)}: {verdict(record.normal)}"
    )
    if record.lilliefors:
        test = style.say(
            "Kolmogorov–Smirnov D = {statistic} against {critical}: {verdict} (against "
            "Lilliefors's {stricter}: {other})",
            statistic=statistic,
            critical=style.number(record.critical),
            verdict=verdict(record.normal),
            stricter=style.number(record.lilliefors.critical),
            other=verdict(record.lilliefors.normal),
        )
    removed = "; ".join(style.number(value, 6) for value in record.removed)
    return style.say(
        "Round {number}, n = {n}. {test}. Rule: {rule}. Removed: {removed}.",
        number=number,
        n=record.n,
        test=test,
        rule=style.say(_RULES[record.rule]),
        removed=removed or style.say("nothing"),
    )
