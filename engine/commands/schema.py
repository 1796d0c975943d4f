"""The `engine schema` command."""

from enum import StrEnum
from typing import Annotated

import typer

from engine.commands.terminal import emit
from engine.support.resources import schema_text

Which = StrEnum("Which", ["spec", "result"])


def schema(which: Annotated[Which, typer.Argument(metavar="[spec|result]")] = Which.spec) -> None:
    """Print the JSON Schema of a spec, or of a result.

    \b
    Example:
      engine schema spec > spec.schema.json
    """
    from engine.documents.specs.editor_schema import editor_schema

    emit((editor_schema() if which == Which.spec else schema_text(which)).encode())
