"""The schema for editors, which allows keys and keywords in any spelling that the reader does."""

import json
import re
from typing import Any

from engine.support.resources import schema_text

_SPELT = r"[A-Za-z-]|\^2"
_ALSO = {"-": "[-_ –]", "^2": r"(?:\^2|\*\*2|²)"}


def editor_schema() -> str:
    return (
        json.dumps(_lenient(json.loads(schema_text("spec"))), indent=2, ensure_ascii=False) + "\n"
    )


def _lenient(part: Any) -> Any:
    if not isinstance(part, dict):
        return part
    own = {key: _lenient(value) for key, value in part.items()}
    if isinstance(words := own.pop("enum", own.pop("x-words", None)), list):
        # The list still serves completion.
        own["anyOf"] = [
            {"enum": words},
            {"type": own.get("type", "string"), "pattern": _any_case(words)},
        ]
    if own.get("additionalProperties") is False:
        own["patternProperties"] = {_any_case(list(own["properties"])): {}}
    return own


def _any_case(words: list[str]) -> str:
    """JSON Schema's patterns have no flags."""

    def spelt(match: re.Match[str]) -> str:
        return _ALSO.get(match[0]) or f"[{match[0].upper()}{match[0].lower()}]"

    return f"^(?:{'|'.join(re.sub(_SPELT, spelt, word) for word in words)})$"
