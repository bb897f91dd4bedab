"""One rule file: its citation, and the tables that it holds."""

from dataclasses import dataclass, replace
from functools import cached_property

from vincolo.files.toml_file import TomlFile
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.fields import Fields

# A modelling choice is ours: no clause states it, so it cites none.
MODEL = "model"
STATUSES = ("checked", "corrected", "restated", "unverified", MODEL)
# Those of a rule whose text was not read in the document that it cites.
UNREAD = ("restated", "unverified")
_RESERVED = (
    "source", "clause", "status", "erratum", "scope", "title", "text", "order", "editions", "cited", "uses",
    "documents", "scopes", "inputs", "warnings", "errors", "figures", "starters", "examples", "national_grid",
    "ranking", "findings", "symbols", "numbered_in", "spellings", "plausible", "restated_in", "requirements",
    "reservations", "controls", "exemptions", "omissions", "questions", "remarks",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Citation:
    source: str
    clause: str
    status: str
    equation: str = ""
    table: str = ""

    @property
    def place(self) -> str:
        parts = (
            f"§{self.clause}" if self.clause[:1].isdigit() or self.clause[1:2].isdigit() else self.clause,
            f"({self.equation})" if self.equation else "",
            f"Tab. {self.table}" if self.table else "",
        )
        return " ".join(part for part in parts if part)

    def __str__(self) -> str:
        return f"{self.source} {self.place}".strip()


_MODEL_CITATION = Citation("", "", MODEL)


class Rule:
    """Each part is read on first use, so a run pays only for the rules that it needs."""

    def __init__(self, path: str, file: TomlFile, edition: str, shipped: bool) -> None:
        self.path = path
        self.fields = Fields(file, (), file.data)
        self.edition = edition
        self.shipped = shipped

    @property
    def scope(self) -> str:
        return self.fields.get("scope", str, "")

    @property
    def order(self) -> int:
        return self.fields.get("order", int, 1000)

    @cached_property
    def title(self) -> Words:
        return self.fields.words("title")

    @cached_property
    def text(self) -> Words | None:
        return self.fields.optional_words("text")

    @cached_property
    def erratum(self) -> Words | None:
        return self.fields.words("erratum") if self.citation.status == "corrected" else None

    @cached_property
    def aliases(self) -> dict[str, str]:
        table = self.fields.table("uses")
        return {name: table.get(name, str) for name in table.data}

    @cached_property
    def symbols(self) -> dict[str, str]:
        """For names whose own symbols would be mistaken for one another here."""
        table = self.fields.table("symbols")
        return {name: table.get(name, str) for name in table.data}

    @cached_property
    def cited_in(self) -> Fields:
        """The table that holds the citation for this edition."""
        recited = self.fields.tables("cited").get(self.edition)
        if recited is not None:
            recited.only(("source", "clause", "status"))
        return recited or self.fields

    @cached_property
    def restated_in(self) -> str:
        """The independent source that a `restated` rule agrees with."""
        return self.fields.get("restated_in", str) if self.citation.status == "restated" else ""

    @cached_property
    def citation(self) -> Citation:
        return _citation(self.cited_in, STATUSES)

    def cite(self, fields: Fields, within: Citation | None = None) -> Citation:
        """The citation of one definition or branch. Its numbers hold only in the document that they came from."""
        base = within or self.citation
        if "status" in fields:
            base = _citation(fields, ("checked", MODEL))
        elif self.cited_in is not self.fields:
            return base
        if base.status == MODEL:
            _refuse_citing(fields)
            return base
        return replace(
            base,
            clause=fields.get("clause", str, base.clause),
            equation=fields.get("equation", str, base.equation),
            table=fields.get("table_number", str, base.table),
        )

    def entries(self) -> list[tuple[str, Fields, bool]]:
        """Each definition's name from the rule's scope, its table, and whether a case may give it."""
        inputs = [(name, fields, True) for name, fields in self.fields.tables("inputs").items()]
        body = self.fields.without(_RESERVED)
        self.fields.only([*_RESERVED, *(name for name, value in body.data.items() if isinstance(value, dict))])
        return inputs + [(name, body.table(name), False) for name in body.data]


def _citation(fields: Fields, statuses: tuple[str, ...]) -> Citation:
    if fields.data.get("status") == MODEL:
        _refuse_citing(fields)
        return _MODEL_CITATION
    return Citation(fields.get("source", str), fields.get("clause", str), fields.choice("status", statuses))


def _refuse_citing(fields: Fields) -> None:
    for key in ("source", "clause", "equation", "table_number"):
        if key in fields:
            raise fields.error(key, Message("model_cites_clause"))
