"""A text in both languages."""

from dataclasses import dataclass

LANGUAGES = ("it", "en")


@dataclass(frozen=True, slots=True)
class Words:
    it: str
    en: str

    def __getitem__(self, language: str) -> str:
        return self.it if language == "it" else self.en
