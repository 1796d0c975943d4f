"""Following a fix as another program would: from its lines and columns alone."""

from pathlib import Path

import engine


def applied(text, edits):
    lines = [*text.splitlines(keepends=True), ""]
    starts = [sum(map(len, lines[:row])) for row in range(len(lines))]
    for edit in sorted(edits, key=lambda own: own.start, reverse=True):
        start, end = (starts[line - 1] + column - 1 for line, column in (edit.start, edit.end))
        text = text[:start] + edit.text + text[end:]
    return text


def followed(fix, path):
    """The problems and the result after the fix. The files are then as they were before."""
    files = {Path(edit.file): Path(edit.file).read_bytes() for edit in fix.edits}
    for file, data in files.items():
        edits = [edit for edit in fix.edits if Path(edit.file) == file]
        file.write_bytes(applied(data.decode(), edits).encode())
    try:
        result = engine.evaluate(engine.load(path), monte_carlo=False)
    except engine.SpecError as error:
        return error.problems, None
    else:
        return result.warnings, result
    finally:
        for file, data in files.items():
            file.write_bytes(data)


def numbers(result):
    found = [
        number
        for point in result.each_point
        for item in point.measurands.values()
        for number in (item.value, item.u, item.U)
    ]
    found += [own for curve in result.calibrations.values() for own in curve.coefficients]
    return found + [own for history in result.comparisons.values() for own in history.limits]
