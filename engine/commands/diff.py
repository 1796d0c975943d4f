"""The `engine diff` command."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from engine.commands import terminal
from engine.support.problems import Location, SpecError

DiffFormat = StrEnum("DiffFormat", ["text", "markdown", "json"])


def diff(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="OLD NEW", help="Specs, folders or stored results; one with --against."
        ),
    ],
    against: Annotated[
        str | None, typer.Option(metavar="REV", help="Compare with this git revision.")
    ] = None,
    format: Annotated[
        DiffFormat, typer.Option(case_sensitive=False, help="How to report the changes.")
    ] = DiffFormat.text,
) -> None:
    """Show which results moved, and because of which inputs.

    \b
    Example:
      engine diff --against HEAD methods
    """
    if len(paths) != (1 if against else 2) or paths[0].is_dir() != paths[-1].is_dir():
        raise typer.BadParameter("give two files or two folders, or one path with --against")

    from engine.jobs.upkeep.changes import compare
    from engine.jobs.upkeep.sides import read_against, read_two
    from engine.reports import differences

    sides = read_against(against, paths[0]) if against else read_two(*paths)
    old, new = sides.old, sides.new
    if not (old or new):
        fix = "give the folder that holds your .yaml specs"
        raise Location(str(paths[-1])).failure("no-spec", "there is no spec in this folder", fix)
    terminal.emit(getattr(differences, f"as_{format}")(compare(sides, paths[-1].as_posix())))
    if errors := [p for side in (old, new) for snapshot in side.values() for p in snapshot.errors]:
        raise SpecError(dict.fromkeys(errors))
