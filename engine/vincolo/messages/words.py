"""A text in both languages."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

LANGUAGES = ("it", "en")


@dataclass(frozen=True, slots=True)
class Words:
    it: str
    en: str

    @classmethod
    def of(cls, word: Callable[[str], str]) -> Self:
        """Calls `word` once for each language."""
        return cls(word("it"), word("en"))

    def text(self, language: str) -> str:
        return self.it if language == "it" else self.en

    __getitem__ = text
