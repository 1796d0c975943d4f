"""The `engine init` command."""

import os
from pathlib import Path
from typing import Annotated

import typer

from engine.commands import terminal
from engine.support import files, resources
from engine.support.problems import Location, SpecError, closest, printable

_SCHEMA = Path("spec.schema.json")
_EDITOR_LINE = f"# yaml-language-server: $schema={_SCHEMA}\n".encode()


def init(
    model: Annotated[
        str | None, typer.Argument(help="A shipped model to copy, with its data and imports.")
    ] = None,
) -> None:
    """Write a commented starter spec, or a copy of a shipped model, here.

    \b
    Example:
      engine init
      engine init sulfur-in-diesel
    """
    wanted = _copies(model) if model else {Path("model.yaml"): _spec(resources.STARTER)}
    spec = next(iter(wanted))
    # A data file or an import that another model left here is no clash if its content is the same.
    clashes = [
        path
        for path, content in wanted.items()
        if os.path.lexists(path)
        and (path == spec or not path.is_file() or path.read_bytes() != content)
    ]
    if clashes:
        message = "this file already exists, so nothing was written"
        fix = "rename it, or use another folder"
        raise SpecError(Location(str(p)).error("unwritable-file", message, fix) for p in clashes)
    from engine.documents.specs.editor_schema import editor_schema

    wanted[_SCHEMA] = editor_schema().encode()
    for path in reversed(wanted):  # the spec comes last, once all that it needs is there
        if not os.path.lexists(path):
            with terminal.about(path), files.written_atomically(path, make_folder=True) as scratch:
                scratch.write_bytes(wanted[path])
            print(f"Wrote {path}")
    print(f"Next: engine evaluate {spec}")


def _copies(name: str) -> dict[Path, bytes]:
    shipped = resources.shipped_models()
    source = shipped.get(name.removesuffix(".yaml"))
    if source is None:
        near = closest(name, shipped, cutoff=0.5)
        fix = "'engine models' lists them"
        if near:
            fix = f"did you mean {near}? {fix}"
        raise Location(printable(name)).failure(
            "unreadable-file", "no shipped model has this name", fix
        )

    from engine.compiler.loading import load

    copies = {}
    for path in load(source).digests:
        content = _spec(path) if path.suffix == ".yaml" else path.read_bytes()
        copies[path.relative_to(resources.MODELS)] = content
    # A shipped model that is imported by its name, and not by its file name, needs no copy.
    text = b"".join(copies.values())
    return {
        path: content
        for path, content in copies.items()
        if path.name == source.name or path.name.encode() in text
    }


def _spec(path: Path) -> bytes:
    return _EDITOR_LINE + path.read_bytes()
