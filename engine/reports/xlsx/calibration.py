"""A calibration's sheet: its coefficients and diagnostics, and every reading's live residual."""

import numpy as np

from engine.methods.calibration.summary import CalibrationResult
from engine.reports.blocks import Facts
from engine.reports.outline import calibration
from engine.reports.outline.style import Style, labelled
from engine.reports.xlsx.sheet import Live, Sheet


def write_calibration(sheet: Sheet, name: str, result: CalibrationResult, style: Style) -> None:
    say, fit = style.say, result.fit
    names = [*result.parameters] if result.model else [f"b{i}" for i in range(len(result.u))]
    sheet.add_text(calibration.statement(name, result, style), bold=True)
    sheet.row += 1
    sheet.add_header(say("term"), say("value"), "u", *(f"cov({term})" for term in names))
    rows = [
        sheet.add(term, result.coefficients[i], result.u[i], *result.covariance[i])
        for i, term in enumerate(names)
    ]
    sheet.row += 1
    sheet.add_blocks([Facts(list(calibration.facts(result, style)))])
    sheet.add_blocks(calibration.diagnostics(result, style))
    sheet.add_heading(say("Readings in the fit"))
    x_title, y_title = labelled("x", result.x_unit), labelled("y", result.y_unit)
    first = 1 + sheet.add_header(x_title, y_title, say("weight"), say("curve"), say("residual"))
    for x, y, weight in zip(
        fit.standards.x.tolist(), fit.standards.y.tolist(), fit.weights.tolist(), strict=True
    ):
        curve = f"$B${rows[-1]}"
        for row in reversed(rows[:-1]):  # Horner's rule
            curve = f"$B${row}+A{sheet.row}*({curve})"
        value = float(fit.at(np.array(x))) if result.model else Live(curve, y)
        sheet.add(x, y, weight, value, Live(f"B{sheet.row}-D{sheet.row}", result.residual_sd))
    # With errors in x too, a residual is not the vertical distance that the rows show.
    if fit.residual_dof and fit.standards.u_x is None:
        weights, residuals = (f"{column}{first}:{column}{sheet.row - 1}" for column in "CE")
        s = Live(
            f"SQRT(SUMPRODUCT({weights},{residuals},{residuals})/{fit.residual_dof})",
            result.residual_sd,
        )
        sheet.row += 1
        sheet.add(say("residual standard deviation, s"), s, bold=True)
