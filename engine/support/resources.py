"""The models and schemas that ship with the package."""

import re
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries them in engine/data; a checkout has them beside the package.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

MODELS = _ROOT / "models"
PUBLISHED = MODELS / "published"
STARTER = Path(__file__).with_name("starter.yaml")


def shipped_models() -> dict[str, Path]:
    return dict(sorted((path.stem, path) for path in MODELS.glob("*.yaml")))


def schema_text(name: str) -> str:
    return (_ROOT / "schemas" / f"{name}.schema.json").read_text(encoding="utf-8")


def problem_meanings() -> dict[str, str]:
    """What each problem code means, from the manual."""
    text = (_ROOT / "docs" / "problems.md").read_text(encoding="utf-8")
    return dict(re.findall(r"^\| `([a-z-]+)` \| (.+) \|$", text, re.MULTILINE))
