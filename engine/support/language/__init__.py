"""The languages of a report."""

from engine.support.language.words import ENGLISH, LANGUAGES, Language, phrase

__all__ = ["ENGLISH", "LANGUAGES", "Language", "phrase"]
