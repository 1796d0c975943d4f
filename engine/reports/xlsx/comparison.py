"""A comparison's sheet: its limits as live formulas, and a place to check a new transfer."""

from itertools import zip_longest

from engine.methods.comparison.limits import ComparisonResult, tolerance_factor
from engine.reports.outline import comparison
from engine.reports.outline.style import Style
from engine.reports.xlsx.sheet import Live, Sheet


def write_comparison(sheet: Sheet, name: str, result: ComparisonResult, style: Style) -> None:
    say = style.say
    sheet.add_text(comparison.statement(name, result, style), bold=True)
    sheet.row += 1
    sheet.add_header(f"{say('result')} [%]", say("by formula"), say("as computed"))
    figures = [
        (say("mean difference"), result.mean),
        (say("2.5th percentile"), result.percentiles[0]),
        (say("97.5th percentile"), result.percentiles[1]),
        (say("lower limit"), result.limits[0]),
        (say("upper limit"), result.limits[1]),
        (say("outside, after screening"), 100 * result.outside.kept),
        (say("outside, before screening"), 100 * result.outside.all),
    ]
    rows = [sheet.add(label, None, computed) for label, computed in figures]
    mean, low_percentile, high_percentile, lower, upper = (f"B{row}" for row in rows[:5])
    _add_check(sheet, lower, upper, style)
    sheet.add_blocks(comparison.diagnostics(result, style))
    sheet.add_heading(f"{say('difference').capitalize()} [%]")
    first = 1 + sheet.add_header(say("before screening"), say("after screening"))
    for pair in zip_longest(result.values.tolist(), result.kept_values.tolist()):
        sheet.add(*pair)
    everything, kept = f"A{first}:A{first + result.n - 1}", f"B{first}:B{first + result.kept - 1}"
    limits = [low_percentile, high_percentile]
    if result.method == "guard-band":
        limits = [f"{mean}+1.64*{percentile}/1.96" for percentile in limits]
    elif result.method == "tolerance-interval":
        limits = [f"{mean}{sign}{tolerance_factor(result.kept)!r}*STDEV({kept})" for sign in "-+"]
    formulas = [
        f"AVERAGE({kept})",
        *(f"PERCENTILE({kept},{share})" for share in (0.025, 0.975)),
        *limits,
        *(
            f"100*SUMPRODUCT(({part}<{lower})+({part}>{upper}))/COUNT({part})"
            for part in (kept, everything)
        ),
    ]
    for row, formula, (_, computed) in zip(rows, formulas, figures, strict=True):
        sheet.put(row, 2, Live(formula, computed))


def _add_check(sheet: Sheet, lower: str, upper: str, style: Style) -> None:
    say = style.say
    sheet.add_heading(say("Check a transfer: fill in the two shaded cells"))
    rows = [sheet.add(label) for label in (say("producer"), say("consumer"))]
    for row in rows:
        sheet.mark_entry(row, 2)
    producer, consumer = (f"B{row}" for row in rows)
    formula = f'IF(COUNT({producer},{consumer})=2,100*({consumer}-{producer})/{producer},"")'
    difference = f"B{sheet.add(say('difference') + ' [%]', Live(formula, 1))}"
    verdict = (
        f'IF(AND({difference}>={lower},{difference}<={upper}),"{say("pass")}","{say("fail")}")'
    )
    sheet.add(say("decision"), Live(f'IF(ISNUMBER({difference}),{verdict},"")', 0))
