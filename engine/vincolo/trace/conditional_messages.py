"""The entries of `[[warnings]]`, `[[errors]]` and like lists: each is a message with the condition that raises it."""

from collections.abc import Collection, Mapping
from functools import partial
from itertools import groupby, islice
from typing import ClassVar

import numpy as np

from vincolo.case.model import Row
from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, Cursor, Mask
from vincolo.evaluation.expression import Expression, holds
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.node import Node, scope_guards
from vincolo.evaluation.run import Run, applicable
from vincolo.formula.parser import FormulaError
from vincolo.messages.diagnostic import Origin
from vincolo.messages.message import PLACEHOLDER, Message
from vincolo.messages.words import Words
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.rule import Rule
from vincolo.rulebook.scope import Scope
from vincolo.trace.notices import Notice, Quote
from vincolo.trace.step_builder import StepBuilder

_MOST_GATHERED = 30
_ROWS, _OVERRIDDEN = "rows", "overridden"


class ConditionalMessage:
    """One entry of `[[warnings]]`, `[[errors]]` or a like list, in one scope."""

    keys: ClassVar[tuple[str, ...]] = (
        "scope", "when", "text", "about", "gather", "overridden", "validity", "source", "clause", "status",
    )  # fmt: skip

    def __init__(self, graph: Graph, rule: Rule, scope: Scope, fields: Fields, code: str, overridden: str = "") -> None:
        """With `overridden`, it rings only in the rows where the case overrides that value."""
        fields.only(self.keys)
        self.scope, self.rule, self.fields, self._code = scope, rule, fields, code
        self._binder = binder = Binder(graph, rule, scope)
        self._guards = tuple(scope_guards(binder))
        always = "when" not in fields and (bool(overridden) or "holds" in self.keys)
        self._condition = None if always else Expression.condition(fields, "when", binder)
        self._words, self._gathers = fields.words("text"), fields.get("gather", bool, False)
        with fields.blame("overridden"):
            self._overridden = binder.locate(overridden).node if overridden else None
            if self._overridden and self._overridden.scope is not scope:
                raise FormulaError(Message("not_a_value_of_scope", name=overridden, path=scope.path))
        filled = [_ROWS] * self._gathers + [_OVERRIDDEN] * bool(overridden)
        with fields.blame("text"):
            names = PLACEHOLDER.findall(self._words.it + self._words.en)
            self._quoted = {name: binder.link(name) for name in names if name not in filled}
        self.about = overridden or fields.get("about", str, "")

    def raised_rows(self, run: Run) -> Mask:
        cursor = Cursor.scratch(run, len(run.rows(self.scope)))
        raised = np.zeros(len(cursor), bool)
        if self._overridden:
            cursor = cursor.take(np.array(sorted(run.overrides.get(self._overridden, ())), np.intp))
        if len(cursor := applicable(cursor, self._guards)):
            raised[cursor.owners] = holds(self._condition.evaluate(cursor)) if self._condition else True
        return raised

    def notices(
        self, builder: StepBuilder, raised: Mask | None = None, most: int | None = None
    ) -> tuple[list[Notice], Cursor, Mask]:
        """The notices; and the rows that raised them, with what their words quote."""
        rows = builder.run.rows(self.scope)
        raised = self.raised_rows(builder.run) if raised is None else raised
        quotes = Cursor.scratch(builder.run, len(rows))
        for link in self._quoted.values() if raised.any() else ():
            raised &= link.fetch(quotes, self, "").state == OK
        places = {name: link.locate(quotes)[0] for name, link in self._quoted.items() if raised.any()}
        notices = []
        listed = (rows[index] for index in np.flatnonzero(raised).tolist())
        groups = groupby(listed, lambda row: row.parent.index if self._gathers and row.parent else row.index)
        for _, group in islice(groups, most):
            row, *others = group
            homes = {name: builder.home(link.node, int(places[name][row.index])) for name, link in self._quoted.items()}
            values = {name: Quote(builder.step(*home)) for name, home in homes.items()}
            name = row.name_of(self.about) if self.about else row.name
            if self._overridden:
                values[_OVERRIDDEN] = Quote(name)
            first, origin = row, self._origin(builder.run, row)
            if self._gathers and row.parent:
                values[_ROWS] = Quote(Words.of(partial(_listed, [row, *others])))
                name = row.parent.name_of(self.scope.name) if others else name
                row = row.parent
            cause = self._cause(builder.run, first, values)
            notices.append(Notice(origin, name, cause, row=row, rule=self.rule, citation=self.rule.cite(self.fields)))
        return notices, quotes, raised

    def _cause(self, run: Run, row: Row, quotes: Mapping[str, Quote]) -> Message:
        return Message.worded(self._code, self._words, quotes)

    def _origin(self, run: Run, row: Row) -> Origin:
        """Finds where the input or the override that it is about was written; or else the row."""
        if self._overridden:
            return run.overrides[self._overridden][row.index].origin
        given = run.given(run.graph.node(self.scope, self.about)) if self.about in self.scope.entries else {}
        return given[row.index].origin if row.index in given else row.origin


def _listed(rows: list[Row], language: str) -> str:
    more = f"; … (+{len(rows) - _MOST_GATHERED})" * (len(rows) > _MOST_GATHERED)
    return "; ".join(row.shown(language) for row in rows[:_MOST_GATHERED]) + more


def scopes_of(home: Scope, fields: Fields) -> list[Scope]:
    """Where an entry applies: in the scopes that it names, or else in its rule's own."""
    found = [home.find(path) for path in fields.texts("scope")]
    if None in found:
        raise fields.error("scope", Message("unknown_scope", path=", ".join(fields.texts("scope"))))
    return [scope for scope in found if scope] or [home]


def conditional_messages(
    graph: Graph, rule: Rule, home: Scope, key: str, overrides: Collection[Node] | None = None
) -> list[ConditionalMessage]:
    """Given a case's `overrides`, the entries about other overrides are left out."""
    return [
        ConditionalMessage(graph, rule, scope, fields, "rule_" + key.removesuffix("s"), overridden)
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
