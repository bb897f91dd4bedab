"""An error or a warning about the user's input: its cause, its key and its place."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Self

from vincolo.messages.message import Message
from vincolo.messages.words import Words


# It is not frozen, because a large case makes very many and freezing triples their cost. Nothing changes one.
@dataclass(slots=True, unsafe_hash=True)
class Origin:
    """A place in a file. `file` is the name that a report prints, and `path` is what the user can open."""

    file: str
    line: int | None = None
    cell: str | None = None
    path: str | None = None
    # The sheet of a spreadsheet, if the case chooses one.
    sheet: str | None = None
    # In a case's own TOML, the keys and the places in lists that lead to the value.
    keys: tuple[str | int, ...] = field(default=(), compare=False)

    def text(self, language: str) -> str:
        sheet, line = f"#{self.sheet}" if self.sheet else "", f":{self.line}" if self.line else ""
        place = f"{self.path or self.file}{sheet}{line}"
        return Message("place_with_cell", place=place, cell=self.cell).text(language) if self.cell else place

    def __str__(self) -> str:
        return self.text("en")


class Severity(StrEnum):
    # The input cannot be used.
    ERROR = "error"
    # The input was used, and the engineer should look at it.
    WARNING = "warning"


@dataclass(frozen=True)
class Diagnostic:
    origin: Origin
    # The dotted name of the input or value that it is about. It is empty if it is about a whole file.
    key: str
    cause: Message
    severity: Severity = Severity.ERROR

    @property
    def code(self) -> str:
        return self.cause.code

    @property
    def message(self) -> str:
        """The cause in English."""
        return self.text("en")

    def text(self, language: str) -> str:
        """Words the cause alone."""
        return self.cause.text(language)

    def with_key(self, language: str) -> str:
        return ": ".join(filter(None, (self.key, self.text(language))))

    def with_place(self, language: str) -> str:
        return ": ".join(filter(None, (self.origin.text(language), self.with_key(language))))

    def in_full(self) -> Words:
        """Words place, key and cause together, to be quoted in another message."""
        return Words.of(self.with_place)

    def without_folders(self) -> Self:
        """Leaves out the folders of this computer, for a document that others will read."""
        return replace(self, origin=replace(self.origin, path=None))

    def as_json(self, language: str) -> dict[str, object]:
        return {
            "code": self.code,
            "severity": self.severity.value,
            "key": self.key,
            "file": self.origin.file,
            "line": self.origin.line,
            "cell": self.origin.cell,
            "message": self.text(language),
        }

    def __str__(self) -> str:
        return self.with_place("en")


class InputError(Exception):
    """A case, table or rule that cannot be used. `diagnostics` holds everything that was found."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        self.diagnostics = tuple(dict.fromkeys(diagnostics))
        super().__init__(*self.diagnostics)

    @classmethod
    def at(cls, origin: Origin, key: str, cause: Message) -> Self:
        return cls(Diagnostic(origin, key, cause))

    @property
    def problems(self) -> tuple[Diagnostic, ...]:
        """The name that `diagnostics` has in format 1."""
        return self.diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))
