"""How bad input is reported: file, place, key and cause."""

from dataclasses import dataclass, replace


@dataclass(frozen=True, slots=True)
class Origin:
    """A place in a file. `file` is the name a report prints; `path` is what the user can open."""

    file: str
    line: int | None = None
    cell: str | None = None
    path: str | None = None
    # Of a spreadsheet, where the case chooses one.
    sheet: str | None = None

    def __str__(self) -> str:
        place = f":{self.line}" if self.line else ""
        sheet = f"#{self.sheet}" if self.sheet else ""
        return f"{self.path or self.file}{sheet}{place}" + (f" (cell {self.cell})" if self.cell else "")


@dataclass(frozen=True, slots=True)
class Problem:
    origin: Origin
    key: str
    message: str

    def __str__(self) -> str:
        return ": ".join(part for part in (str(self.origin), self.key, self.message) if part)

    def shared(self) -> "Problem":
        """For a document that others will read: without the folders of this computer."""
        return replace(self, origin=replace(self.origin, path=None))


class Bilingual(str):
    """An English cause that came with its Italian, as a rule's own errors do."""

    italian: str

    def __new__(cls, english: str, italian: str = "") -> "Bilingual":
        cause = super().__new__(cls, english)
        cause.italian = italian
        return cause


class InputError(Exception):
    """A case, table or rule that cannot be used. `problems` holds everything that was found."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__("\n".join(map(str, self.problems)))
