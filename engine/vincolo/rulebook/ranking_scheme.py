"""`[ranking]`: what the rules say that a portfolio holds, and what its ranking shows."""

from dataclasses import dataclass
from functools import cached_property

from vincolo.messages.message import Message
from vincolo.messages.words import LANGUAGES, Words
from vincolo.rulebook import keys
from vincolo.rulebook.book import Rulebook
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.literal import Literal
from vincolo.rulebook.ranges import Range, read_range
from vincolo.rulebook.scope import Scope

METHOD = "METHOD"


@dataclass(frozen=True, slots=True)
class RankingColumn:
    """A column of the ranking. In its `path`, METHOD stands for the building's method."""

    name: str
    path: str
    definition: Definition

    def path_for(self, method: str) -> str:
        return self.path.replace(METHOD, method)


class RankingScheme:
    def __init__(self, book: Rulebook) -> None:
        self.book = book
        self.fields = fields = book.declared("ranking")
        fields.only(keys.RANKING)
        # The key of [portfolio] that names the table, and the method by which its rows are assessed.
        self.table, self.method = fields.get("table", str), fields.choice("method", book.root.children)
        self.defaults = fields.texts("defaults")
        self.needed = fields.texts("needed")
        self.order, self.position = fields.texts("order"), fields.texts("position")
        self.methods: dict[str, Words] = {name: each.title() for name, each in fields.tables("methods").items()}
        self.text, self.bounded = fields.words("text"), fields.texts("bounded")
        self.headings = {name: each.title() for name, each in fields.tables("headings").items()}
        # By column, the warning to give if the buildings differ in it.
        self.uneven = {name: each.title() for name, each in fields.tables("uneven").items()}

    @cached_property
    def classes(self) -> list[tuple[Words, Range]]:
        """The classes of the map, by the first index of `order`."""
        unit = next(each.definition.unit for each in self.columns if each.name == self.order[0])
        return [(each.title(), read_range(each.without(LANGUAGES), unit)) for each in self.fields.rows("classes")]

    @cached_property
    def sections(self) -> list[Scope]:
        """The sections whose inputs may be columns of the table."""
        return [self.book.root.children[name] for name in (*self.defaults, self.method)]

    @cached_property
    def numbered(self) -> Scope:
        """The catalogued list whose inputs are the columns KEY_1, KEY_2 and so on."""
        scope = self.book.root.find(self.fields.get("numbered", str))
        if scope is None or not scope.catalogue:
            raise self.fields.error("numbered", Message("list_without_catalogue"))
        return scope

    @cached_property
    def absent(self) -> dict[str, Literal]:
        """The inputs by which a row of that list says that it is absent."""
        with self.fields.blame("absent"):
            return {
                key: self.numbered.inputs()[key].read(each) for key, each in self.fields.get("absent", dict).items()
            }

    @cached_property
    def columns(self) -> list[RankingColumn]:
        table = self.fields.table("columns")
        return [RankingColumn(name, table.get(name, str), self._definition(table, name)) for name in table.data]

    def displaced(self, given: set[str], in_case: bool) -> set[str]:
        """Gives the defaults that give way to these keys of a building's own."""
        tables = [self.fields.table(key) for key in ("displaces", "displaces_in_cases")[: 1 + in_case]]
        return {name for table in tables for key in given for name in table.texts(key)}

    def _definition(self, table: Fields, name: str) -> Definition:
        *rows, key = table.get(name, str).replace(METHOD, self.method).split(".")
        scope: Scope | None = self.book.root
        for part in rows:
            scope = scope and (scope.children.get(part) or scope.fixed_child(part))
        if scope is None or (definition := scope.definition(key)) is None:
            raise table.error(name, Message("unknown_ranked_value"))
        return definition
