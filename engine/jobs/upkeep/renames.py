"""Telling a spec that was renamed from one that was removed and another that was added."""

import difflib
from collections.abc import Mapping
from pathlib import PurePosixPath

_ALIKE = 0.5  # the share of their lines that two texts must have in common, as for git


def renames(gone: Mapping[str, str], new: Mapping[str, str]) -> dict[str, str]:
    """The former name of each new spec that has one. Both map names to texts."""
    pairs = []
    for name, text in new.items():
        matcher = difflib.SequenceMatcher(None, b=text.splitlines(), autojunk=False)
        for former, old in gone.items():
            matcher.set_seq1(old.splitlines())
            is_moved = PurePosixPath(name).name == PurePosixPath(former).name
            if (likeness := matcher.quick_ratio()) >= _ALIKE:
                pairs.append((-likeness, not is_moved, name, former))
    found: dict[str, str] = {}
    for *_, name, former in sorted(pairs):
        if name not in found and former not in found.values():
            found[name] = former
    return found
