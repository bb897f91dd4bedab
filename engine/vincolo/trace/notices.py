"""Warnings and errors that rules raise, and the warnings of advised ranges."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from typing import ClassVar

import numpy as np

from vincolo.case.model import Row
from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import GIVEN, OK, Cursor, Mask
from vincolo.evaluation.expression import Expression, holds
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.node import Node, scope_guards
from vincolo.evaluation.run import Run, applicable
from vincolo.formula.parser import FormulaError
from vincolo.messages.diagnostic import Bilingual
from vincolo.rulebook.definition import Range
from vincolo.rulebook.fields import LANGUAGES, Fields, Words
from vincolo.rulebook.rule import Citation, Rule
from vincolo.rulebook.scope import Scope
from vincolo.trace.step import Step
from vincolo.trace.step_builder import Narrator
from vincolo.typesetting.values import quantity_text, value_text

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
MOST_LISTED, _MOST_GATHERED = 8, 30
_ROWS, _OVERRIDDEN = "rows", "overridden"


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

        return _PLACEHOLDER.sub(fill, self.words[language])

    @property
    def cause(self) -> str:
        return Bilingual(self.text("en"), self.text("it"))

    def __str__(self) -> str:
        return f"{self.name}: {self.text('en')}" if self.name else self.text("en")


class Alarm:
    """One entry of `[[warnings]]`, `[[errors]]` or a like list, in one scope."""

    keys: ClassVar[tuple[str, ...]] = (
        "scope", "when", "text", "about", "gather", "overridden", "validity", "source", "clause", "status",
    )  # fmt: skip

    def __init__(self, graph: Graph, rule: Rule, scope: Scope, fields: Fields, overridden: str = "") -> None:
        """With `overridden`, it rings only in the rows where the case overrides that value."""
        fields.only(self.keys)
        self.scope, self.rule, self.fields = scope, rule, fields
        self._binder = binder = Binder(graph, rule, scope)
        self._guards = tuple(scope_guards(binder))
        always = "when" not in fields and (bool(overridden) or "holds" in self.keys)
        self._condition = None if always else Expression.condition(fields, "when", binder)
        self._words, self._gathers = fields.words("text"), fields.get("gather", bool, False)
        with fields.blame("overridden"):
            self._overridden = binder.locate(overridden).node if overridden else None
            if self._overridden and self._overridden.scope is not scope:
                raise FormulaError(f"'{overridden}' is not a value of the scope {scope.path}")
        filled = [_ROWS] * self._gathers + [_OVERRIDDEN] * bool(overridden)
        with fields.blame("text"):
            names = _PLACEHOLDER.findall(self._words.it + self._words.en)
            self._quoted = {name: binder.link(name) for name in names if name not in filled}
        self.about = overridden or fields.get("about", str, "")

    def ringing(self, run: Run) -> Mask:
        cursor = Cursor.scratch(run, len(run.rows(self.scope)))
        ringing = np.zeros(len(cursor), bool)
        if self._overridden:
            cursor = cursor.take(np.array(sorted(run.overrides.get(self._overridden, ())), np.intp))
        if len(cursor := applicable(cursor, self._guards)):
            ringing[cursor.owners] = holds(self._condition.evaluate(cursor)) if self._condition else True
        return ringing

    def ring(
        self, narrator: Narrator, ringing: Mask | None = None, most: int | None = None
    ) -> tuple[list[Notice], Cursor, Mask]:
        """The notices; and the rows that raised them, with what their words quote."""
        rows = narrator.run.rows(self.scope)
        ringing = self.ringing(narrator.run) if ringing is None else ringing
        quotes = Cursor.scratch(narrator.run, len(rows))
        for link in self._quoted.values() if ringing.any() else ():
            ringing &= link.fetch(quotes, self, "").state == OK
        places = {name: link.locate(quotes)[0] for name, link in self._quoted.items() if ringing.any()}
        notices = []
        raised = (rows[index] for index in np.flatnonzero(ringing).tolist())
        groups = groupby(raised, lambda row: row.parent.index if self._gathers and row.parent else row.index)
        for _, group in islice(groups, most):
            row, *others = group
            homes = {
                name: narrator.home(link.node, int(places[name][row.index])) for name, link in self._quoted.items()
            }
            values: dict[str, Step | Words | str] = {name: narrator.step(*home) for name, home in homes.items()}
            name = row.name_of(self.about) if self.about else row.name
            if self._overridden:
                values[_OVERRIDDEN] = name
            words = self._words_for(narrator.run, row)
            if self._gathers and row.parent:
                values[_ROWS] = Words(*(_listed([row, *others], code) for code in LANGUAGES))
                name = row.parent.name_of(self.scope.name) if others else name
                row = row.parent
            notices.append(Notice(name, row, words, values, self.rule, self.rule.cite(self.fields)))
        return notices, quotes, ringing

    def _words_for(self, run: Run, row: Row) -> Words:
        return self._words


def _listed(rows: list[Row], language: str) -> str:
    more = f"; … (+{len(rows) - _MOST_GATHERED})" * (len(rows) > _MOST_GATHERED)
    return "; ".join(row.shown(language) for row in rows[:_MOST_GATHERED]) + more


def abridged(alike: list[Notice]) -> list[Notice]:
    """Of many rows with one warning, the first few stand for the rest."""
    if len(alike) <= MOST_LISTED:
        return alike
    last = alike[MOST_LISTED - 1]
    words = Words(f"{last.words.it} Lo stesso vale per altre righe.", f"{last.words.en} So it is in more rows.")
    return [*alike[: MOST_LISTED - 1], replace(last, words=words)]


def scopes_of(home: Scope, fields: Fields) -> list[Scope]:
    """Where an entry applies: in the scopes that it names, or else in its rule's own."""
    found = [home.find(path) for path in fields.texts("scope")]
    if None in found:
        raise fields.error("scope", "unknown scope")
    return [scope for scope in found if scope] or [home]


def alarms(graph: Graph, rule: Rule, home: Scope, key: str, overrides: Collection[Node] | None = None) -> list[Alarm]:
    """Given a case's `overrides`, the entries about other overrides are left out."""
    return [
        Alarm(graph, rule, scope, fields, overridden)
        for fields in rule.fields.rows(key)
        for scope in scopes_of(home, fields)
        for overridden in _watched(fields, scope, overrides)
    ]


def _watched(fields: Fields, scope: Scope, overrides: Collection[Node] | None) -> list[str]:
    """The values whose override an entry is about. "*" stands for every value of its scope."""
    named = list(fields.texts("overridden"))
    if not named:
        return [""]
    if overrides is None:
        return [next(iter(scope.entries)) if name == "*" else name for name in named]
    return [node.key for node in overrides if node.scope is scope and (node.key in named or "*" in named)]


def _usual_range(run: Run, node: Node) -> Range:
    definition = node.definition
    return definition.advised if definition.advised.limits else run.case.book.plausible(definition)


def unusual_rows(run: Run, node: Node) -> Mask:
    """Outside the advised range; or, if there is none and the case gives the value, outside the plausible one."""
    definition, column, advised = node.definition, run.column(node), _usual_range(run, node)
    if not advised.limits:
        return np.zeros(len(column.state), bool)
    odd: Mask = (column.state == OK) & ~advised.holds(column.data)
    if definition.is_input and definition.unit.dimension:
        # No slip in a unit makes a zero.
        odd &= column.data != 0
    return odd if definition.advised.limits else odd & (column.branch == GIVEN)


def unusual_values(narrator: Narrator, node: Node, used: Mask) -> list[Notice]:
    outside = np.flatnonzero(used & unusual_rows(narrator.run, node)).tolist()
    if not outside:
        return []
    general, advised = not node.definition.advised.limits, _usual_range(narrator.run, node)
    rows = list(islice((row for row in outside if narrator.home(node, row) == (node, row)), MOST_LISTED + 1))
    it, en = (
        joint.join(f"{words[language]} {quantity_text(limit, language)}" for words, limit in advised.phrases())
        for language, joint in (("it", " e "), ("en", " and "))
    )
    meaning, measured = node.definition.meaning, node.definition.is_input and bool(node.definition.unit.dimension)
    words = Words(
        f"{meaning.it}: il valore {{value}} è fuori dall’intervallo {'usuale' if general else 'consigliato'} ({it})."
        + " L’unità di misura è giusta?" * measured,
        f"{meaning.en}: {{value}} is outside the {'usual' if general else 'advised'} range ({en})."
        + " Is its unit right?" * measured,
    )
    steps = [narrator.step(node, row) for row in rows]
    return abridged([Notice(step.name, step.row, words, {"value": step}) for step in steps])
