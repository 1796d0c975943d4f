"""A problem's fixes, in words and as changed lines."""

from collections.abc import Iterator

from engine.support.fixes import Fix
from engine.support.problems import Problem

_MOST_LINES = 12
_WIDEST = 200


def headline(fix: Fix) -> str:
    return f"{fix.title}: {fix.result}" if fix.result else fix.title


def as_lines(problem: Problem) -> Iterator[str]:
    """Each fix with its result, and under it the lines as they would be."""
    for number, fix in enumerate(problem.fixes, 1):
        yield f"  {number}. {headline(fix)}{' (safe)' if fix.safe else ''}"
        if others := [edit.file for edit in fix.edits if edit.file != problem.file]:
            yield f"     in {others[0]}"
        for sign, line, text in fix.lines[:_MOST_LINES]:
            first = min((edit.start[1] for edit in fix.edits if edit.start[0] == line), default=1)
            start = max(0, min(first - _WIDEST // 4, len(text) - _WIDEST))
            shown = text[start : start + _WIDEST]
            ends = ("…" if cut else "" for cut in (start, text[start + _WIDEST :]))
            yield f"     {line} {sign} {shown.join(ends)}"
        if fix.lines[_MOST_LINES:]:
            yield f"     and {len(fix.lines) - _MOST_LINES} more lines"
