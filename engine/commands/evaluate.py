"""The `engine evaluate` command."""

from enum import StrEnum
from typing import Annotated

import typer

from engine.commands import arguments, terminal
from engine.notation.numerals import parse_share
from engine.support import files
from engine.support.language import LANGUAGES, Language
from engine.support.problems import listing

Format = StrEnum("Format", ["text", "json", "markdown", "csv", "html", "xlsx", "dcc"])
_SUFFIXES = {".txt": "text", ".md": "markdown", ".htm": "html", ".xml": "dcc"}
_SUFFIXES |= {f".{name}": name for name in ("json", "markdown", "csv", "html", "xlsx")}


def evaluate(
    spec: arguments.Spec,
    monte_carlo: Annotated[
        bool | None,
        typer.Option(
            "--monte-carlo/--no-monte-carlo",
            help="Run the cross-check or not, whatever the spec says.",
            show_default=False,
        ),
    ] = None,
    trials: arguments.Trials = None,
    seed: arguments.Seed = None,
    jobs: arguments.Jobs = None,
    probability: Annotated[
        str | None, typer.Option(metavar="P", help="The coverage probability: 0.99 or 99%.")
    ] = None,
    changes: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME=VALUE",
            help="What if: replace a value, u(NAME) or dof(NAME). Repeatable.",
        ),
    ] = None,
    format: Annotated[
        Format | None,
        typer.Option(case_sensitive=False, help="Text, unless --output says otherwise."),
    ] = None,
    output: arguments.Output = None,
    derivatives: Annotated[
        bool, typer.Option("--derivatives", help="Add the sensitivity coefficients' formulae.")
    ] = False,
    language: Annotated[
        str, typer.Option(metavar="|".join(LANGUAGES), help="The report's language.")
    ] = "en",
    strict: arguments.Strict = False,
    targets: Annotated[
        list[str] | None,
        typer.Option(
            "--target", metavar="U(NAME)=AMOUNT", help="How good must each input be for this U?"
        ),
    ] = None,
) -> None:
    """Evaluate a spec: its budgets, calibrations, decisions and comparisons.

    \b
    Example:
      engine evaluate hildebrand-method-1 --monte-carlo
      engine evaluate model.yaml --set "u(m)=0.2 mg" --output report.html
    """
    chosen = arguments.choose_format(format, output, _SUFFIXES)
    report_language = _language(language)
    if monte_carlo is False and (trials is not None or seed is not None):
        raise typer.BadParameter(
            "--trials and --seed have no use with it", param_hint="--no-monte-carlo"
        )
    trial_count = arguments.read_trials(trials)
    coverage_probability = _probability(probability)
    replacements = arguments.read_pairs(changes or [], "--set", "NAME=VALUE")

    from engine.compiler.loading import load
    from engine.evaluation import single
    from engine.evaluation.options import Options
    from engine.jobs.fixing.attaching import offering_fixes, with_fixes
    from engine.reports.formats import render

    with offering_fixes(spec):
        model = load(spec)
    if output:
        with terminal.about(output):
            files.check_writable(output, model.digests)
    with offering_fixes(spec), terminal.progress("trials") as advance:
        options = Options(
            monte_carlo=monte_carlo,
            trials=trial_count,
            seed=seed,
            jobs=jobs,
            probability=coverage_probability,
            changes=replacements,
            derivatives=derivatives or chosen not in ("text", "markdown"),
            progress=advance,
            targets=targets or (),
        )
        result = single.evaluate(model, options)
    terminal.deliver(render(result, chosen, report_language, derivatives), output, model.digests)
    terminal.show_problems(with_fixes(result.warnings, spec))
    if strict and result.warnings:
        raise typer.Exit(1)


def _language(text: str) -> Language:
    tag = text.casefold().replace("_", "-")
    for known in LANGUAGES:
        if tag in (known.casefold(), known[:2]):
            return Language(known)
    raise typer.BadParameter(f"choose {listing(LANGUAGES, 'or')}", param_hint="--language")


def _probability(text: str | None) -> float | None:
    if text is None:
        return None
    number = arguments.read_number(text, "--probability", parse_share)
    if not 0 < number < 1:
        message = "give a number between 0 and 1, such as 0.95, or a percentage, such as 95%"
        raise typer.BadParameter(message, param_hint="--probability")
    return number
