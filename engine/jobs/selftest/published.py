"""The figures that publications print, from models/published. Its README has the format."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from engine.support.resources import PUBLISHED, shipped_models


@dataclass(frozen=True, kw_only=True)
class Figure:
    """Numbers stay text, as their last digit sets the tolerance."""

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
    """The guides first."""
    paths = sorted(PUBLISHED.glob("*/figures.yaml"), key=lambda p: ("jcgm" not in p.parent.name, p))
    return [read_publication(path) for path in paths]


def read_publication(path: Path) -> Publication:
    def run(own: dict[str, Any]) -> Run:
        spec = shipped_models().get(own["spec"]) or path.parent / own["spec"]
        own |= {"spec": spec, "figures": tuple(Figure(**figure) for figure in own["figures"])}
        return Run(**own)

    data = yaml.load(path.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    examples = (Example(**own | {"runs": tuple(map(run, own["runs"]))}) for own in data["examples"])
    left_out = (LeftOut(**own) for own in data.get("left_out", ()))
    lists = {"notes": data.get("notes", ()), "examples": examples, "left_out": left_out}
    return Publication(**data | {key: tuple(items) for key, items in lists.items()})
