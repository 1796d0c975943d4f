"""The data behind the components that come from a study."""

import math
from collections.abc import Iterator

import numpy as np

from engine.evaluation.result.records import Evaluation
from engine.evaluation.result.sentences import with_unit
from engine.model.evidence import Biases, Grouped, InOrder, Paired
from engine.reports.blocks import Block, Column, Facts, Heading, Plot, Scatter, Table
from engine.reports.outline.style import Style, labelled
from engine.support.arrays import Array


def sections(result: Evaluation, style: Style) -> Iterator[Block]:
    found = {
        part.evidence: (f"{name}, {part.name}" if item.is_itemised else name, item.unit)
        for point in result.each_point
        for measurand in point.measurands.values()
        for name, item in measurand.budget.items()
        for part in item.components
        if part.evidence
    }
    # Each variant of the spec has read the same evidence again.
    distinct = {(repr(data), *title): data for data, title in found.items()}
    for (_, name, unit), data in distinct.items():
        yield Heading(style.say("Evidence for {name}", name=name))
        match data:
            case Grouped():
                yield from _groups(data, unit, style)
            case Paired():
                yield from _pairs(data, unit, style)
            case Biases():
                yield from _biases(data, unit, style)
            case InOrder():
                yield from _series(data, unit, style)


def _groups(data: Grouped, unit: str, style: Style) -> Iterator[Block]:
    anova, say, number = data.anova, style.say, style.number
    rows: list[list[str]] = [
        [say("between groups"), *map(number, (anova.dof_between, anova.ms_between, anova.f))],
        [say("within groups"), *map(number, (anova.dof_within, anova.ms_within)), "", ""],
    ]
    rows[0].append(number(anova.p, 2))
    yield Table.of([Column("ANOVA", "text"), "ν", say("mean square"), "F", "p"], rows)
    sizes = {
        say("repeatability, s within groups"): anova.s_within,
        say("s between groups"): anova.s_between,
        say("intermediate precision"): math.hypot(anova.s_within, anova.s_between),
    }
    mean = (say("mean"), with_unit(style.like(anova.mean, anova.of_grand_mean()[0]), unit))
    yield Facts([mean, *((label, with_unit(number(s, 3), unit)) for label, s in sizes.items())])
    shown = data.readings or tuple(anova.means[:, None])
    x = np.repeat(np.arange(1.0, len(shown) + 1), [len(group) for group in shown])
    axes = say("group"), labelled(say("readings") if data.readings else say("mean"), unit)
    yield Plot(
        "scatter",
        say("The results by group"),
        Scatter(axes, x, np.concatenate(shown), anova.mean, data.labels),
    )


def _pairs(data: Paired, unit: str, style: Style) -> Iterator[Block]:
    level, say = data.pairs.mean(axis=1), style.say
    differences, shown_unit = _shares(
        data.pairs[:, 0] - data.pairs[:, 1], level, unit, data.is_relative
    )
    s = with_unit(style.number(data.s * (100 if data.is_relative else 1), 3), shown_unit)
    yield Facts([(say("pairs"), str(len(level))), (say("pooled s of one reading"), s)])
    axes = labelled(say("mean"), unit), labelled(say("difference"), shown_unit)
    yield Plot(
        "scatter", say("The difference within each pair"), Scatter(axes, level, differences, 0.0)
    )


def _biases(data: Biases, unit: str, style: Style) -> Iterator[Block]:
    biases, shown_unit = _shares(data.found - data.assigned, data.assigned, unit, data.is_relative)
    u, _ = _shares(data.u_assigned, data.assigned, unit, data.is_relative)
    say = style.say
    titles = [labelled(say("found"), unit), labelled(say("assigned"), unit)]
    titles += [labelled(say("bias"), shown_unit), labelled(say("u of the assigned"), shown_unit)]
    columns = zip(data.found, data.assigned, biases, u, strict=True)
    yield Table.of(titles, ([*map(style.number, row, (10, 10, 3, 3))] for row in columns))
    if data.is_one_material:
        facts = [
            (say("mean bias"), biases.mean()),
            (say("u of that mean"), biases.std(ddof=1) / len(biases) ** 0.5),
        ]
    else:
        facts = [(say("root mean square of the biases"), np.sqrt(np.mean(biases**2)))]
    facts.append((say("u of the assigned"), u.mean()))
    yield Facts([(label, with_unit(style.number(size, 3), shown_unit)) for label, size in facts])


def _series(data: InOrder, unit: str, style: Style) -> Iterator[Block]:
    values, say = data.readings, style.say
    s = float(values.std(ddof=1))
    facts = [(say("readings"), str(len(values))), ("s", with_unit(style.number(s, 3), unit))]
    facts.append((say("mean"), with_unit(style.like(float(values.mean()), s), unit)))
    if data.ratio > 1:
        facts.append(
            (say("effective number of readings"), style.number(len(values) / data.ratio, 3))
        )
    yield Facts(facts)
    axes = say("order"), labelled(say("readings"), unit)
    x = np.arange(1.0, len(values) + 1)
    yield Plot(
        "scatter", say("The readings in order"), Scatter(axes, x, values, float(values.mean()))
    )


def _shares(sizes: Array, level: Array, unit: str, is_relative: bool) -> tuple[Array, str]:
    return (100 * sizes / np.abs(level), "%") if is_relative else (sizes, unit)
