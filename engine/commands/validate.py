"""The `engine validate` command."""

import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from engine.commands import arguments, terminal
from engine.support.problems import Problem, SpecError, printable

ProblemFormat = StrEnum("ProblemFormat", ["text", "json", "github", "sarif"])


def validate(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Specs, and folders of specs.")
    ],
    format: Annotated[
        ProblemFormat, typer.Option(case_sensitive=False, help="How to report the problems.")
    ] = ProblemFormat.text,
    strict: arguments.Strict = False,
    update_pins: Annotated[
        bool, typer.Option("--update-pins", help="Rewrite the pinned results that are not met.")
    ] = False,
    fix: Annotated[
        bool,
        typer.Option("--fix", help="Apply the safe fixes. At a terminal, ask about the others."),
    ] = False,
) -> None:
    """Check specs, their data and their pinned results, as a CI gate.

    \b
    Example:
      engine validate methods --strict
    """
    from engine.jobs.validation.checking import check_paths
    from engine.reports import annotations
    from engine.support.executors import available_cores

    checked = check_paths(paths, may_fork=available_cores() > 1)
    refusals: list[Problem] = []
    if fix and checked.problems:
        refusals += _fix(checked.troubled)
        checked = check_paths(paths)
    if update_pins:
        refusals += _update(checked.problems)
        checked = check_paths(paths)
        if not refusals and any(own.code == "unmet-expectation" for own in checked.problems):
            terminal.tell(
                "A max_U is not rewritten, nor a pin whose text serves other numbers too."
            )
    checked.problems += refusals
    errors = sum(problem.severity == "error" for problem in checked.problems)
    warnings = len(checked.problems) - errors
    counts = {"spec": len(checked.specs), "error": errors, "warning": warnings}
    specs, *found = (f"{count} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items())
    summary = [f"Skipped {path}: not a spec" for path in checked.skipped]
    summary.append(f"Checked {specs}: {', '.join(found)}.")
    if format == ProblemFormat.text:
        terminal.show_problems(checked.problems)
        terminal.emit("".join(f"{printable(line)}\n" for line in summary).encode())
    else:
        terminal.emit(getattr(annotations, f"as_{format}")(checked))
        for line in summary:
            terminal.tell(line)
    if format == ProblemFormat.github and (page := os.environ.get("GITHUB_STEP_SUMMARY")):
        try:
            with Path(page).open("a", encoding="utf-8") as file:
                file.write(annotations.github_summary(checked))
        except OSError:
            terminal.tell(f"The job's summary, {page}, cannot be written.")
    if errors or (strict and checked.problems):
        raise typer.Exit(1)


def _fix(specs: list[str]) -> list[Problem]:
    """Apply the fixes, and return the errors that left any spec unchanged."""
    from engine.jobs.fixing.applying import fixed, save

    refusals = []
    for spec in specs:
        found = fixed(spec, terminal.choose_fix if terminal.is_interactive() else None)
        try:
            save(found.contents, found.originals)
        except SpecError as error:
            refusals += error.problems
            continue
        for problem, title in found.applied:
            terminal.tell(f"{problem.file}:{problem.line}: fixed {problem.code}: {title}")
    return refusals


def _update(problems: list[Problem]) -> list[Problem]:
    """Rewrite the pins that are not met, and return the errors that left any spec unchanged."""
    from engine.jobs.upkeep.new_pins import update_pins

    refusals = []
    for file in dict.fromkeys(p.file for p in problems if p.code == "unmet-expectation"):
        try:
            with terminal.about(file):
                for pin, line, text in update_pins(Path(file)):
                    where = f"{file}:{line}"
                    terminal.tell(f"{where}: {pin.key} of {pin.name}: {pin.written} → {text}")
        except SpecError as error:
            refusals += error.problems
    return refusals
