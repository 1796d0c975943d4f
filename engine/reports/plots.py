"""The report's plots, as inline SVG."""

import io
import math
import re
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from engine.evaluation.result.records import MeasurandResult
from engine.methods.calibration.summary import CalibrationResult
from engine.methods.comparison.limits import ComparisonResult
from engine.reports.blocks import Errors, Plot, Scatter, one_line
from engine.reports.outline.style import labelled
from engine.support.arrays import Array
from engine.support.language import Language
from engine.support.statistics import student

_BLUE, _PALE, _ORANGE, _GREEN, _GREY = "#1f5f8b", "#b9d3e6", "#b4531a", "#2e7d4f", "#55616e"
_MOST_BARS = 12
_MOST_POINTS = 2000
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # a user's $ is a dollar sign
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "legend.frameon": False,
}
# Matches the parts that only a separate SVG file needs, and ids that would repeat between plots.
_STANDALONE = re.compile(
    r'\A.*?(?=<svg)|<metadata>.*?</metadata>|<style.*?</style>|(?<=<g) id="[^"]*"', re.DOTALL
)


def svg(plot: Plot, language: Language, number: int) -> str:
    """Return the plot as SVG. `number` keeps its ids distinct from those of the other plots."""
    buffer = io.StringIO()
    with mpl.rc_context(), warnings.catch_warnings():
        # Warnings about missing glyphs do not matter, because the browser draws the text.
        warnings.simplefilter("ignore")
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE | {"svg.hashsalt": str(number)})
        figure = Figure((7, 2.7), layout="constrained")
        _PLOTS[plot.kind](figure, plot.subject, language)
        for axes in figure.axes:
            for axis in (axes.xaxis, axes.yaxis):
                if isinstance(axis.get_major_formatter(), ScalarFormatter):
                    axis.set_major_formatter(_Ticks(language))
        figure.savefig(buffer, format="svg")
    head, _, rest = _STANDALONE.sub("", buffer.getvalue()).partition(">")
    return re.sub(r' xmlns(:xlink)?="[^"]*"', "", head) + ">" + rest


class _Ticks(ScalarFormatter):
    def __init__(self, language: Language) -> None:
        super().__init__()
        self._language = language

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._language.decimal(super().__call__(x, pos))


def _contributions(figure: Figure, result: MeasurandResult, language: Language) -> None:
    lines = result.lines | (result.lists or {})
    ranked = sorted(
        ((name, abs(own.contribution)) for name, own in lines.items()), key=lambda own: -own[1]
    )
    bars = [(_label(name, 28), size) for name, size in ranked[:_MOST_BARS]]
    if rest := ranked[_MOST_BARS:]:
        others = math.hypot(*(size for _, size in rest))
        bars.append((language.say("{count} others", count=len(rest)), others))
    labels, sizes = zip((language.say("combined, u"), result.u), *bars, strict=True)
    figure.set_figheight(0.75 + 0.21 * len(sizes))
    axes = figure.subplots()
    axes.barh(range(len(sizes)), sizes, 0.7, color=[_GREY, *[_BLUE] * len(bars)])
    axes.set_yticks(range(len(sizes)), labels)
    axes.invert_yaxis()
    axes.set_xlabel(_label(labelled("|c·u|", result.unit)))


def _monte_carlo(figure: Figure, result: MeasurandResult, language: Language) -> None:
    run = result.monte_carlo
    assert run
    axes = _density_axes(figure, result, language)
    axes.stairs(
        run.histogram.density, run.histogram.edges, fill=True, color=_PALE, label="Monte Carlo"
    )
    _gum_density(axes, result, run.histogram.edges[0], run.histogram.edges[-1])
    _marks(axes, result.gum_interval, language.say("GUM interval"), _ORANGE, "--")
    _marks(axes, run.symmetric, language.say("Monte Carlo, symmetric"), _BLUE, "-")
    _marks(axes, run.shortest, language.say("Monte Carlo, shortest"), _GREEN, ":")
    _legend(figure, 5)


def _conformity(figure: Figure, result: MeasurandResult, language: Language) -> None:
    conformity = result.conformity
    assert conformity
    figure.set_figheight(2.2)
    axes = _density_axes(figure, result, language)
    marks = [*result.interval, *conformity.tolerance, *(conformity.acceptance or ())]
    low, high = (extreme(mark for mark in marks if math.isfinite(mark)) for extreme in (min, max))
    margin = 0.15 * (high - low) or 0.1 * abs(high) or 1.0
    low, high = low - margin, high + margin
    if conformity.acceptance:
        start, end = np.clip(conformity.acceptance, low, high)
        axes.axvspan(start, end, color="#dcefe2", label=language.say("acceptance interval"))
    _marks(axes, conformity.tolerance, language.say("tolerance limit"), "black", "-")
    top = _gum_density(axes, result, low, high)
    label = language.say("result ± U")
    axes.errorbar(result.value, top / 3, xerr=result.U, fmt="o", c=_BLUE, capsize=4, label=label)
    axes.set(xlim=(low, high), ylim=(0, 1.1 * top))
    _legend(figure, 4)


def _calibration(figure: Figure, result: CalibrationResult, language: Language) -> None:
    fit = result.fit
    thinning = slice(None, None, 1 + result.n // _MOST_POINTS)
    figure.set_figheight(4)
    curve, residuals = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    x = np.linspace(*fit.span, 200)
    y, band = fit.at(x), student.quantile(0.975, fit.dof) * fit.u_at(x)
    curve.fill_between(x, y - band, y + band, color=_PALE, label=language.say("95 % band"))
    curve.plot(x, y, color=_BLUE, linewidth=1, label=language.say("curve"))
    residuals.fill_between(x, -band, band, color=_PALE)
    residuals.axhline(0, color=_BLUE, linewidth=1)
    kept = fit.standards.x[thinning], fit.standards.y[thinning]
    excluded = np.array([(item.x, item.y) for item in result.excluded]).reshape(-1, 2).T
    for (at, reading), marker, colour, label in (
        (kept, ".", "black", language.say("readings")),
        (excluded, "x", _ORANGE, language.say("excluded")),
    ):
        if len(at):
            curve.plot(at, reading, marker, color=colour, label=label)
            residuals.plot(at, reading - fit.at(at), marker, color=colour)
    curve.set_ylabel(_label(labelled("y", result.y_unit), 30))
    residuals.set(xlabel=_label(labelled("x", result.x_unit)), ylabel=language.say("residual"))
    _legend(figure, 4)


def _comparison(figure: Figure, result: ComparisonResult, language: Language) -> None:
    axes, kept = figure.subplots(), result.kept_values
    low, high = min(kept.min(), result.limits[0]), max(kept.max(), result.limits[1])
    # Outliers may lie so far out that the rest would fill one bin.
    reach = (high - low) / 2
    low = max(low - reach, min(low, result.values.min()))
    high = min(high + reach, max(high, result.values.max()))
    edges = np.linspace(low, high, int(np.clip(3 * math.sqrt(len(kept)), 8, 60)) + 1)
    everything, screened = (np.histogram(part, edges)[0] for part in (result.values, kept))
    if result.kept < result.n:
        beyond = result.n - int(everything.sum())
        label = language.say("removed")
        if beyond:
            label = language.say("removed ({count} off the plot)", count=beyond)
        axes.stairs(everything, edges, baseline=screened, fill=True, color=_ORANGE, label=label)
    axes.stairs(screened, edges, fill=True, color=_PALE, label=language.say("kept"))
    _marks(axes, result.limits, language.say("acceptance limits"), _BLUE, "-")
    axes.set(xlabel=f"{language.say('difference')} [%]", ylabel=language.say("count"))
    axes.locator_params(axis="y", integer=True)
    _legend(figure, 3)


def _points(figure: Figure, errors: Errors, language: Language) -> None:
    figure.set_figheight(2.2)
    axes, results = figure.subplots(), errors.results
    is_named = isinstance(errors.x[0], str)
    x = np.arange(len(results)) if is_named else np.array(errors.x)
    order = np.argsort(x, kind="stable")
    if all(result.conformity for result in results):
        limits = np.array([result.conformity.tolerance for result in results if result.conformity])
        for place, side in enumerate(side for side in limits.T if np.isfinite(side).all()):
            label = None if place else language.say("tolerance limit")
            axes.plot(x[order], side[order], "_--", color=_ORANGE, linewidth=1, label=label)
    values, expanded = zip(*((result.value, result.U) for result in results), strict=True)
    axes.errorbar(
        x, values, expanded, fmt="o", ms=4, c=_BLUE, capsize=3, label=language.say("result ± U")
    )
    if is_named:
        step = 1 + len(x) // 10
        axes.set_xticks(x[::step], [_label(str(name), 12) for name in errors.x[::step]])
    name = labelled(results[0].definition.name, results[0].unit)
    axes.set(xlabel=_label(errors.axis), ylabel=_label(name, 30))
    axes.grid(axis="y", color=_PALE, linewidth=0.5)
    _legend(figure, 2)


def _scatter(figure: Figure, data: Scatter, _: Language) -> None:
    figure.set_figheight(2.2)
    axes = figure.subplots()
    thinning = slice(None, None, 1 + len(data.x) // _MOST_POINTS)
    axes.axhline(data.level, color=_PALE)
    axes.plot(data.x[thinning], data.y[thinning], ".", color=_BLUE)
    if data.labels:
        places = range(0, len(data.labels), 1 + len(data.labels) // 12)
        axes.set_xticks([i + 1 for i in places], [_label(data.labels[i], 10) for i in places])
    axes.set(xlabel=_label(data.axes[0]), ylabel=_label(data.axes[1], 30))


def _density_axes(figure: Figure, result: MeasurandResult, language: Language) -> Axes:
    axes = figure.subplots()
    name = _label(labelled(result.definition.name, result.unit))
    axes.set(xlabel=name, ylabel=language.say("probability density"), yticks=[])
    axes.locator_params(axis="x", nbins=6)
    return axes


def _gum_density(axes: Axes, result: MeasurandResult, low: float, high: float) -> float:
    """Draw the density of Student's t at ν_eff (GUM G.4), and return the height of its peak."""
    if not result.u:
        return 1.0
    x = np.union1d(np.linspace(low, high, 150), result.value + result.u * np.linspace(-5, 5, 151))
    x = x[(x >= low) & (x <= high)]
    density: Array = student.density((x - result.value) / result.u, result.dof) / result.u
    axes.plot(x, density, color=_ORANGE, linewidth=1.3, label="GUM")
    return float(density.max())


def _marks(axes: Axes, ends: tuple[float, float], label: str, colour: str, style: str) -> None:
    for place, end in enumerate(end for end in ends if math.isfinite(end)):
        axes.axvline(
            end, color=colour, linestyle=style, linewidth=1.2, label=None if place else label
        )


def _legend(figure: Figure, columns: int) -> None:
    figure.legend(
        loc="outside upper center", ncols=columns, fontsize=8, columnspacing=1.2, handlelength=1.6
    )


def _label(text: str, longest: int = 60) -> str:
    line = one_line(text)
    return line if len(line) <= longest else f"{line[: longest - 1]}…"


_PLOTS: dict[str, Callable[[Figure, Any, Language], None]] = {
    "contributions": _contributions,
    "monte-carlo": _monte_carlo,
    "conformity": _conformity,
    "calibration": _calibration,
    "comparison": _comparison,
    "points": _points,
    "scatter": _scatter,
}
