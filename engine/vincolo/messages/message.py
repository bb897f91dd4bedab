"""A message is a code and named parameters. Its wording is in templates/messages/, under that code."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Protocol, Self, runtime_checkable

import tomli

from vincolo import resources
from vincolo.messages.words import Words

PLACEHOLDER = re.compile(r"\{(\w+)\}")


@runtime_checkable
class Worded(Protocol):
    """A parameter that reads differently in each language. Any other is printed with `str`."""

    def text(self, language: str) -> str: ...


class Message:
    """`{name}` in the wording stands for the parameter of that name. A `hint` follows it, and says what to do."""

    def __init__(self, code: str, /, *, hint: "Message | None" = None, **parameters: object) -> None:
        self.code = code
        self.parameters: Mapping[str, object] = parameters
        self.hint = hint
        self._own_wording: Words | None = None

    @classmethod
    def worded(cls, code: str, wording: Words, parameters: Mapping[str, object] | None = None) -> Self:
        """Makes a message whose wording comes from a rule."""
        message = cls(code)
        message._own_wording, message.parameters = wording, parameters or {}
        return message

    def with_hint(self, hint: "Message | None") -> Self:
        """Gives a copy in which `hint` follows any that this message has."""
        message = self.with_parameters(self.parameters)
        message.hint = self.hint.with_hint(hint) if self.hint else hint
        return message

    def with_parameters(self, parameters: Mapping[str, object]) -> Self:
        message = type(self)(self.code, hint=self.hint)
        message._own_wording, message.parameters = self._own_wording, parameters
        return message

    @property
    def wording(self) -> Words:
        return self._own_wording or wordings()[self.code]

    def text(self, language: str) -> str:
        def fill(found: re.Match[str]) -> str:
            value = self.parameters.get(found[1], found[0])
            # A number from TOML has an attribute `text` too, which holds its digits.
            return value.text(language) if isinstance(value, Worded) and callable(value.text) else str(value)

        text = PLACEHOLDER.sub(fill, self.wording[language])
        if self.hint is None:
            return text
        return text + (" " if text.endswith((".", "?")) else "; ") + self.hint.text(language)

    def __str__(self) -> str:
        return self.text("en")

    def __repr__(self) -> str:
        return f"Message({self.code!r}, {self.parameters!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.code, self._own_wording))


class MessageError(ValueError):
    """A fault that does not know its place. The caller that does turns it into a diagnostic."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause


def joined(parts: "list[Message] | list[Words]", separator: "str | Message") -> Words:
    def word(language: str) -> str:
        between = separator if isinstance(separator, str) else separator.text(language)
        return between.join(part.text(language) for part in parts)

    return Words.of(word)


@cache
def wordings() -> dict[str, Words]:
    """Gives every code with its wording."""
    files = sorted((resources.TEMPLATES / "messages").glob("*.toml"))
    tables = (tomli.loads(path.read_text(encoding="utf-8")) for path in files)
    return {code: Words(**texts) for table in tables for code, texts in table.items()}
