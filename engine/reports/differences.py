"""What `engine diff` found, as text, Markdown or JSON."""

from collections.abc import Iterator

from engine.evaluation.result.serialise import as_data
from engine.jobs.upkeep.changes import Change, Differences
from engine.reports.json_report import json_bytes
from engine.reports.markdown import escaped
from engine.support.problems import printable

_NOTHING = "No result moved."


def as_json(found: Differences) -> bytes:
    return json_bytes(as_data(found))


def as_text(found: Differences) -> bytes:
    lines = []
    for change in found.changes:
        lines += [f"{change}{_decision(change)}"]
        lines += [
            f"  {label:9}{text}"
            for label, text in zip(("old", "new", "because"), _cells(change), strict=True)
        ]
    return "".join(
        f"{printable(line)}\n" for line in [*lines, *_others(found)] or [_NOTHING]
    ).encode()


def as_markdown(found: Differences) -> bytes:
    lines = ["| result | old | new | because |", "|:--|:--|:--|:--|"] if found.changes else []
    for change in found.changes:
        title = escaped(f"{change}{_decision(change)}")
        cells = [f"**{title}**" if change.is_decisive else title, *map(escaped, _cells(change))]
        lines.append(f"| {' | '.join(cells)} |")
    rest = [f"- {escaped(line)}" for line in _others(found)]
    if lines and rest:
        lines.append("")
    return ("\n".join([*lines, *rest] or [_NOTHING]) + "\n").encode()


def _decision(change: Change) -> str:
    old, new = ((state.decision or "none").upper() for state in (change.old, change.new))
    return f": the decision goes from {old} to {new}" if change.is_decisive else ""


def _cells(change: Change) -> list[str]:
    parts = {name: f" ({', '.join(components)})" for name, components in change.components.items()}
    named = (name + parts.get(name, "") for name in change.inputs)
    functions = (f"the function {name}" for name in change.functions)
    equations = (f"the equation of {name}" for name in change.equations)
    cause = (
        ", ".join([*named, *functions, *equations])
        or "no input: an equation, a constant, a limit or a setting"
    )
    old, new = change.old.statement, change.new.statement
    if old == new and not change.is_decisive:
        new += " (only beyond these digits)"
    return [old, new, cause]


def _others(found: Differences) -> Iterator[str]:
    yield from (f"Not compared, as it has an error: {subject}" for subject in found.failed)
    for file in found.unversioned:
        yield f"Not compared, as it is outside the repository: {file}"
    yield from (f"Renamed: {own.old} to {own.new}" for own in found.renamed)
    yield from (f"Added: {subject}" for subject in found.added)
    yield from (f"Removed: {subject}" for subject in found.removed)
    yield from (f"Another fit or other limits: {subject}" for subject in found.others)
