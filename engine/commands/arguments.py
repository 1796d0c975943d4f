"""Arguments that several commands take."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Literal

import typer

from engine.notation.numerals import parse_number
from engine.support.problems import Refusal, listing, quoted

Spec = Annotated[str, typer.Argument(help="A spec's path, or the name of a shipped model.")]
Trials = Annotated[
    str | None, typer.Option(metavar="N|adaptive", help="Monte Carlo trials, such as 1e6.")
]
Seed = Annotated[int | None, typer.Option(min=0, metavar="N", help="The Monte Carlo seed.")]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Cores to use; all by default. No result depends on it."),
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write here; the suffix picks the format."),
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with status 1 on a warning too.")]


def read_trials(text: str | None) -> int | Literal["adaptive"] | None:
    if text is None:
        return None
    if text.casefold() == "adaptive":
        return "adaptive"
    number = read_number(text.replace("_", ""), "--trials")
    if number < 1 or not number.is_integer():
        raise typer.BadParameter(
            "give a whole number above zero, or 'adaptive'", param_hint="--trials"
        )
    return int(number)


def read_number(text: str, option: str, parse: Callable[[str], float] = parse_number) -> float:
    try:
        return parse(text)
    except Refusal as refusal:
        raise typer.BadParameter(f"{refusal.message}; {refusal.fix}", param_hint=option) from None


def choose_format(stated: str | None, output: Path | None, suffixes: Mapping[str, str]) -> str:
    """Return the format that `--format` states, or else the one for the output's suffix.

    With neither a stated format nor an output file, the first format in `suffixes` is the default.
    """
    if output is None:
        if stated == "xlsx":
            raise typer.BadParameter(
                "a workbook needs a file: add --output report.xlsx", param_hint="--format"
            )
        return stated or next(iter(suffixes.values()))
    chosen = stated or suffixes.get(output.suffix.lower())
    if chosen is None:
        known = listing(suffixes, "or")
        message = f"{quoted(output.name)} does not end in {known}; rename it, or add --format"
        raise typer.BadParameter(message, param_hint="--output")
    return chosen


def read_pairs(texts: list[str], option: str, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise typer.BadParameter(f"{quoted(text)} is not {form}", param_hint=option)
        if name in pairs:
            raise typer.BadParameter(f"{quoted(name)} is given twice", param_hint=option)
        pairs[name] = value
    return pairs
