"""Scopes: the nested tables in which values live, such as palace → storeys → directions → piers."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property

from vincolo.messages.hints import nearest
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.definition import Definition, read_definition
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.rule import Rule

KINDS = ("section", "group", "named", "list", "fixed", "counted", "samples", "shared")
SCOPE_KEYS = (
    "kind", "title", "order", "include", "when", "row_key", "row_title", "rows", "worked", "count", "min_rows",
    "listed_from", "increasing", "text", "caveat", "results", "summary", "catalogue", "default_rows", "shorthand",
    "unnamed", "labelled_by", "findings", "abridged", "apart", "columns", "printed_as", "usual_order", "like",
)  # fmt: skip


@dataclass(frozen=True)
class Entry:
    """A definition that has been indexed but not yet read."""

    key: str
    rule: Rule
    fields: Fields
    is_input: bool
    inherits_from: str = ""
    # Whether its scope has it only by being `like` another.
    copied: bool = False

    @cached_property
    def copy(self) -> "Entry":
        return replace(self, copied=True)

    @cached_property
    def definition(self) -> Definition:
        definition = read_definition(self.key, self.rule, self.fields, self.is_input)
        if self.inherits_from:
            return replace(definition, inherits_from=self.inherits_from, default=None, branches=(), result="")
        return definition


class Scope:
    def __init__(self, name: str, parent: "Scope | None", rule: Rule, fields: Fields) -> None:
        self.name = name
        self.parent = parent
        self.rule = rule
        self.fields = fields
        self.kind = fields.choice("kind", KINDS) if parent else "section"
        self.lineage: tuple[Scope, ...] = (*parent.lineage, self) if parent else (self,)
        self.path = ".".join(scope.name for scope in self.lineage[1:])
        self.children: dict[str, Scope] = {}
        self.entries: dict[str, Entry] = {}

    def __repr__(self) -> str:
        return f"Scope({self.path})"

    @property
    def single(self) -> bool:
        """At most one row for each row of the parent."""
        return self.kind in ("section", "group")

    @cached_property
    def generated(self) -> bool:
        """Whether the rules make its rows, rather than the case."""
        return any(scope.kind in ("counted", "samples") for scope in self.lineage)

    @cached_property
    def has_findings(self) -> bool:
        return self.fields.get("findings", bool, self.parent is None or self.parent.has_findings)

    def title_of(self, label: str) -> Words | None:
        """As with choices, a fixed row's code, such as SLV, stands for itself, and an English keyword is translated."""
        return self.fixed_rows[label] if label.islower() else None

    @cached_property
    def repeated(self) -> bool:
        return not all(scope.single for scope in self.lineage)

    @cached_property
    def traced(self) -> bool:
        return all(scope.kind != "samples" for scope in self.lineage)

    @property
    def top(self) -> "Scope":
        """The section of the case that this scope lies in."""
        return self.lineage[:2][-1]

    @property
    def order(self) -> int:
        return self.fields.get("order", int, 1000)

    @cached_property
    def row_key(self) -> str:
        """The name by which a formula reads a row's label, and by which a table's column places a row here."""
        return self.fields.get("row_key", str, "")

    @cached_property
    def title(self) -> Words:
        return self.fields.words("title")

    @cached_property
    def row_title(self) -> Words:
        return self.fields.optional_words("row_title") or self.title

    @cached_property
    def fixed_rows(self) -> dict[str, Words]:
        rows = self.fields.table("rows")
        return {label: rows.words(label) for label in rows.data}

    @cached_property
    def catalogue(self) -> dict[str, Fields]:
        """The only names that a list's rows may have. Each entry holds a title, and the items of its inner lists."""
        return self.fields.tables("catalogue")

    @cached_property
    def default_rows(self) -> dict[str, Fields]:
        """The rows of a list that the case leaves out."""
        return self.fields.tables("default_rows")

    @cached_property
    def takes_input(self) -> bool:
        return any(entry.is_input for scope in self.walk() for entry in scope.entries.values())

    @cached_property
    def label(self) -> Definition:
        """The value named by `row_key`: a row's label, or a sample's number."""
        meaning = {"it": self.row_title.it, "en": self.row_title.en}
        sort = {"type": "integer"} if self.kind in ("samples", "counted") else {"type": "text"}
        known = self.fields.tables("rows") | self.catalogue | self.default_rows
        choices = {"choices": {label: asdict(entry.title()) for label, entry in known.items()}}
        fields = Fields(self.fields.file, self.fields.path, {"meaning": meaning, **sort, **choices})
        return replace(read_definition(self.row_key, self.rule, fields, is_input=True), is_input=False)

    @cached_property
    def results(self) -> list[str]:
        """The values that a run asks for. All others are computed only where these need them."""
        listed = {name: key for key in ("summary", "results") for name in self.fields.texts(key)}
        for name, key in listed.items():
            if name not in self.entries:
                raise self.fields.error(key, Message("unknown_name", name=name, hint=nearest(name, self.entries)))
        own = [entry for entry in self.entries.values() if not entry.inherits_from]
        marked = [entry.key for entry in own if entry.fields.data.get("result") or "check" in entry.fields]
        return list(dict.fromkeys([*listed, *marked]))

    def definition(self, key: str) -> Definition | None:
        if key in self.entries:
            return self.entries[key].definition
        return self.label if key and key == self.row_key else None

    def inputs(self) -> dict[str, Definition]:
        return {key: entry.definition for key, entry in self.entries.items() if entry.is_input}

    def fixed_child(self, label: str) -> "Scope | None":
        return next((child for child in self.children.values() if label in child.fields.get("rows", dict, {})), None)

    def walk(self) -> Iterator["Scope"]:
        yield self
        for child in self.children.values():
            yield from child.walk()

    def nearest(self, accepts: Callable[["Scope"], bool]) -> "Scope | None":
        return next((scope for scope in reversed(self.lineage) if accepts(scope)), None)

    def find(self, path: str) -> "Scope | None":
        """The scope that a dotted path names, starting here or further out."""
        parts = path.split(".")
        scope = self.nearest(lambda each: parts[0] in each.children)
        for part in parts:
            scope = scope.children.get(part) if scope else None
        return scope
