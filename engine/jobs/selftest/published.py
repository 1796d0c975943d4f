"""The figures that publications print, read from models/published.

The README in that folder describes the format.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from engine.support.resources import PUBLISHED, shipped_models


@dataclass(frozen=True, kw_only=True)
class Figure:
    """One published figure. Numbers are kept as text, because the last digit sets the tolerance."""

    name: str
    key: str
    printed: str
    times: str = "1"
    within: str = ""
    recomputed: str = ""
    why: str = ""


@dataclass(frozen=True, kw_only=True)
class Run:
    spec: Path
    case: str = ""
    set: Mapping[str, str] = field(default_factory=dict)
    figures: tuple[Figure, ...]


@dataclass(frozen=True, kw_only=True)
class Example:
    clause: str
    title: str
    runs: tuple[Run, ...]


@dataclass(frozen=True, kw_only=True)
class LeftOut:
    clause: str
    title: str
    why: str


@dataclass(frozen=True, kw_only=True)
class Publication:
    title: str
    source: str
    notes: tuple[str, ...] = ()
    examples: tuple[Example, ...]
    left_out: tuple[LeftOut, ...] = ()


def publications() -> list[Publication]:
    """Return all the publications, with the JCGM guides first."""
    paths = sorted(PUBLISHED.glob("*/figures.yaml"), key=lambda p: ("jcgm" not in p.parent.name, p))
    return [read_publication(path) for path in paths]


def read_publication(path: Path) -> Publication:
    def run(entry: dict[str, Any]) -> Run:
        spec = shipped_models().get(entry["spec"]) or path.parent / entry["spec"]
        entry |= {"spec": spec, "figures": tuple(Figure(**figure) for figure in entry["figures"])}
        return Run(**entry)

    data = yaml.load(path.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    examples = (
        Example(**entry | {"runs": tuple(map(run, entry["runs"]))}) for entry in data["examples"]
    )
    left_out = (LeftOut(**entry) for entry in data.get("left_out", ()))
    lists = {"notes": data.get("notes", ()), "examples": examples, "left_out": left_out}
    return Publication(**data | {key: tuple(items) for key, items in lists.items()})
