"""The budget sheet: live formulas from each u and c through to u_c, ν_eff, k and U."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from openpyxl.utils import get_column_letter

from engine.evaluation.result.records import (
    ComponentResult,
    Dependence,
    InputResult,
    MeasurandResult,
    Member,
)
from engine.methods.gum.coverage import Coverage
from engine.reports.outline import conformity, measurand, monte_carlo
from engine.reports.outline.budget import as_stated, component_name
from engine.reports.outline.quantities import equation
from engine.reports.outline.style import DISTRIBUTIONS, Style
from engine.reports.xlsx.sheet import INFINITY, Content, Live, Sheet

# The columns are A name, B value, C unit, D u, E type, F distribution, G ν, H c, I c·u, then:
_SHARE, _TERM = 10, 11
_WIDEST_MATRIX = 12


@dataclass(frozen=True)
class _Group:
    """The cells of a block of dependent inputs."""

    covariance: str
    term: str


def write_budget(
    sheet: Sheet, name: str, result: MeasurandResult, coverage: Coverage, style: Style
) -> None:
    say = style.say
    sheet.add_blocks([*measurand.summary(name, result, style), equation(name, result)])
    sheet.row += 1
    first = 1 + sheet.add_header(
        say("input"), say("value"), say("unit"), "u", say("type"), say("distribution"), "ν", "c",
        say("contribution"), say("share"), "(c·u)⁴/ν", say("description"),
    )  # fmt: skip
    rows: dict[Member, int] = {}
    for key, item in result.budget.items():
        rows |= _add_input(sheet, key, item, style)
    last = max(sheet.row - 1, first)
    sheet.row = last + 1
    for row in (rows[member] for member in result.independent()):
        sheet.put(row, _TERM, Live(f"IF(ISNUMBER(G{row}),I{row}^4/G{row},0)"))
    groups = [_add_group(sheet, dependence, rows, style) for dependence in result.dependences]
    # Only an input's own row has a c, so the components below it are not counted twice.
    squares = f"SUMPRODUCT(D{first}:D{last},D{first}:D{last},H{first}:H{last},H{first}:H{last})"
    variance = "+".join([squares, *(group.covariance for group in groups)])
    terms = "+".join([f"SUM(K{first}:K{last})", *(group.term for group in groups)])
    u = _add_totals(sheet, result, variance, terms, coverage, style)
    for row in set(rows.values()):
        sheet.put(row, _SHARE, Live(f"IF({u}>0,(I{row}/{u})^2,0)", is_share=True))
    sheet.row += 1
    sheet.add_blocks(as_stated(result, style))
    sheet.add_blocks(measurand.target(result, style))
    sheet.add_blocks(measurand.formulae(name, result, style))
    if result.monte_carlo:
        sheet.add_blocks(monte_carlo.section(result, style))
    if result.conformity:
        sheet.add_blocks(conformity.section(result, style))


def _add_input(sheet: Sheet, name: str, item: InputResult, style: Style) -> dict[Member, int]:
    def stated(part: ComponentResult) -> list[Content]:
        return [part.u, part.type, style.say(DISTRIBUTIONS[part.distribution]), part.dof]

    row, below = sheet.row, range(sheet.row + 1, sheet.row + 1 + len(item.components))
    own = stated(item.components[0])
    if item.is_itemised:
        terms = "+".join(f"IF(ISNUMBER(G{r}),D{r}^4/G{r},0)" for r in below)
        # A curve and the responses read from it share one s, and so its dof.
        live = Live(f'IF({terms}>0,D{row}^4/({terms}),"{INFINITY}")', item.dof)
        dof = item.dof if item.is_read else live
        own = [Live(f"SQRT(SUMSQ(D{below[0]}:D{below[-1]}))", item.u), None, None, dof]
    contribution = Live(f"H{row}*D{row}", item.contribution)
    cells: list[Content] = [name, item.value, item.unit, *own, item.sensitivity, contribution]
    sheet.add(*cells, None, None, item.description)
    if not item.is_itemised:
        return {(name, None): row, (name, 0): row}
    for part, r in zip(item.components, below, strict=True):
        label = component_name(part, item, style)
        contribution = Live(f"H{row}*D{r}", item.sensitivity * part.u)
        sheet.add(label, None, None, *stated(part), None, contribution, indent=True)
    return {(name, None): row} | {(name, position): r for position, r in enumerate(below)}


def _add_group(
    sheet: Sheet, dependence: Dependence, rows: dict[Member, int], style: Style
) -> _Group:
    """Write the terms of GUM 5.2.2. In ν_eff the group is one term, with its smallest dof."""
    names, places = [name for name, _ in dependence.members], [rows[m] for m in dependence.members]
    sheet.add_heading(style.say("Correlated inputs"))
    if dependence.correlation is None and len(names) > _WIDEST_MATRIX:
        return _add_one_error(sheet, names, places, dependence.signs, style)
    signs = np.array(dependence.signs)
    matrix = np.outer(signs, signs) if dependence.correlation is None else dependence.correlation
    sheet.add_header("r", "ν", style.say("part of the variance"), *names)
    top = sheet.add("c·u", None, None, *(Live(f"I{row}") for row in places))
    end = get_column_letter(3 + len(names))
    for name, row, correlations in zip(names, places, matrix.tolist(), strict=True):
        part = Live(f"I{row}*SUMPRODUCT(D{top}:{end}{top},D{sheet.row}:{end}{sheet.row})")
        sheet.add(name, Live(f"G{row}", 0), part, *correlations)
    dofs, variance = f"B{top + 1}:B{sheet.row - 1}", f"SUM(C{top + 1}:C{sheet.row - 1})"
    return _group_totals(sheet, variance, f"D{top}:{end}{top}", dofs, style)


def _add_one_error(
    sheet: Sheet, names: list[str], places: list[int], signs: Sequence[float], style: Style
) -> _Group:
    """With every r at ±1, the contributions simply add (GUM 5.2.2, note 1)."""
    top = 1 + sheet.add_header(style.say("shared"), "ν", "c·u")
    for name, row, sign in zip(names, places, signs, strict=True):
        sheet.add(name, Live(f"G{row}", 0), Live(f"-I{row}" if sign < 0 else f"I{row}"))
    each = f"C{top}:C{sheet.row - 1}"
    return _group_totals(sheet, f"(SUM({each})^2)", each, f"B{top}:B{sheet.row - 1}", style)


def _group_totals(
    sheet: Sheet, variance: str, contributions: str, dofs: str, style: Style
) -> _Group:
    covariance = sheet.add(
        style.say("covariance terms"), Live(f"{variance}-SUMSQ({contributions})")
    )
    term = sheet.add(
        style.say("term of the group in ν_eff"),
        Live(f"IF(COUNT({dofs})>0,{variance}^2/MIN({dofs}),0)"),
    )
    return _Group(f"B{covariance}", f"B{term}")


def _add_totals(
    sheet: Sheet,
    result: MeasurandResult,
    variance: str,
    terms: str,
    coverage: Coverage,
    style: Style,
) -> str:
    """Returns the cell of u_c. The engine's own figures stand beside the formulas."""
    say, unit = style.say, result.unit

    def add(label: str, content: Content, computed: Content = None, unit: str = "") -> str:
        if isinstance(content, Live) and isinstance(computed, float):
            content = replace(content, size=computed)
        return f"B{sheet.add(label, content, unit, computed)}"

    sheet.row += 1
    sheet.add_header(say("result"), say("by formula"), say("unit"), say("as computed"))
    add(say("value"), result.value, None, unit)
    total = first = add(say("first-order variance"), Live(f"MAX(0,{variance})"))
    if result.u_first_order is not None:
        total += "+" + add(say("higher order"), result.u**2 - result.u_first_order**2)
    u = add(say("combined standard uncertainty, u"), Live(f"SQRT({total})"), result.u, unit)
    effective = Live(f'IF(AND({first}>0,{terms}>0),{first}^2/({terms}),"{INFINITY}")')
    dof = add(say("effective degrees of freedom, ν_eff"), effective, result.dof)
    if coverage.floor:
        dof = add(
            say("rounded down"),
            Live(f"IF(ISNUMBER({dof}),IF({dof}<1,{dof},INT({dof}*(1+1E-12))),{dof})", 0),
        )
    p = add(say("coverage probability"), result.probability, result.probability)
    k = add(say("coverage factor, k"), coverage.k or _coverage_factor(p, dof), result.k)
    expanded = f"{k}*{u}"
    if result.cmc is not None:
        expanded = f"MAX({expanded},{add('CMC', result.cmc, None, unit)})"
    add(say("expanded uncertainty, U"), Live(expanded), result.U, unit)
    if result.U_relative is not None:
        add(say("relative expanded uncertainty"), style.language.percent(result.U_relative, 2))
    if result.agreement:
        add("En", result.agreement.En)
        add("ζ", result.agreement.zeta)
    return u


def _coverage_factor(p: str, dof: str) -> Live:
    """TINV drops the fraction of a dof, so that case goes through the beta distribution."""
    normal = f"NORMSINV((1+{p})/2)"
    fractional = f"SQRT({dof}*(1/BETAINV(1-{p},{dof}/2,0.5)-1))"
    finite = f"IF(OR({dof}=INT({dof}),{dof}>1E4),TINV(1-{p},{dof}),{fractional})"
    return Live(f"IF(ISNUMBER({dof}),IF({dof}<1E8,{finite},{normal}),{normal})")
