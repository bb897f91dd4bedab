"""Warnings and errors that rules raise, and the warnings of advised ranges."""

import re
from dataclasses import dataclass, field, replace

from vincolo.case.model import Row
from vincolo.messages.diagnostic import Bilingual
from vincolo.messages.words import Words
from vincolo.rulebook.rule import Citation, Rule
from vincolo.trace.step import Step
from vincolo.typesetting.values import value_text

PLACEHOLDER = re.compile(r"\{(\w+)\}")
MOST_LISTED = 8


@dataclass(frozen=True)
class Notice:
    """`{name}` in the words stands for one of `values`."""

    name: str
    row: Row | None
    words: Words
    values: dict[str, Step | Words | str] = field(default_factory=dict)
    rule: Rule | None = None
    citation: Citation | None = None

    def text(self, language: str) -> str:
        def fill(found: re.Match[str]) -> str:
            value = self.values.get(found[1], found[0])
            if isinstance(value, Step):
                return value_text(value, language)
            return value if isinstance(value, str) else value[language]

        return PLACEHOLDER.sub(fill, self.words[language])

    @property
    def cause(self) -> str:
        return Bilingual(self.text("en"), self.text("it"))

    def __str__(self) -> str:
        return f"{self.name}: {self.text('en')}" if self.name else self.text("en")


def abridged(alike: list[Notice]) -> list[Notice]:
    """Of many rows with one warning, the first few stand for the rest."""
    if len(alike) <= MOST_LISTED:
        return alike
    last = alike[MOST_LISTED - 1]
    words = Words(f"{last.words.it} Lo stesso vale per altre righe.", f"{last.words.en} So it is in more rows.")
    return [*alike[: MOST_LISTED - 1], replace(last, words=words)]
