"""A formula whose names are resolved and whose dimensions are checked."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, SKIPPED, Cursor, States, Values
from vincolo.evaluation.links import Link, RowsLink
from vincolo.evaluation.working import Statement, Uses
from vincolo.formula.compiler import COMPARE, compare, compute
from vincolo.formula.dimensions import BOOLEAN, Type, type_of
from vincolo.formula.parser import FormulaError
from vincolo.formula.tree import (
    CONNECTIVES,
    Formula,
    Given,
    Name,
    Number,
    Operation,
    Text,
    Tree,
    aggregates,
    names,
    walk,
)  # fmt: skip
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.fields import Located

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node


class Expression:
    def __init__(self, formula: Formula, binder: Binder, over: RowsLink | None = None) -> None:
        """With `over` and no aggregate, the whole formula is about one of the rows run over, as a filter is."""
        self.formula, self._symbols = formula, binder.rule.symbols
        tree, summed = formula.tree, aggregates(formula.tree)
        if summed and over is None:
            raise FormulaError(Message("aggregate_needs_over"))
        self.links: dict[str, Link] = {}
        for name in names(tree, into_aggregates=False):
            self.links[name] = binder.link(name, None if summed else over)
        for name in [name for part in summed for name in names(part.term)]:
            link = binder.link(name, over)
            if self.links.setdefault(name, link) != link:
                raise FormulaError(Message("name_means_two_things", name=name))
        self._asked = {part.id: binder.ask(part.id, over) for part in walk(tree) if isinstance(part, Given)}
        self.type = type_of(tree, lambda name: self.links[name].node.definition.type)

    @classmethod
    def read(
        cls, formula: Located[Formula], binder: Binder, due: Type | None, over: RowsLink | None = None
    ) -> Expression:
        with formula.blame():
            expression = cls(formula.value, binder, over)
            if due is not None:
                expect(expression.type, due)
        return expression

    @classmethod
    def condition(cls, formula: Located[Formula], binder: Binder, over: RowsLink | None = None) -> Expression:
        expression = cls.read(formula, binder, BOOLEAN, over)
        if aggregates(expression.formula.tree):
            raise formula.error(Message("aggregate_in_condition"))
        return expression

    def statement(self, uses: Uses | None = None) -> Statement:
        symbols, titles = self._wording
        return Statement(self.formula, symbols, uses or {}, titles=titles)

    @cached_property
    def nodes(self) -> frozenset[Node]:
        """All that it reads."""
        return frozenset(node for link in (*self.links.values(), *self._asked.values()) for node in link.nodes)

    @cached_property
    def _wording(self) -> tuple[dict[str, str], dict[str, Words]]:
        titles = {
            name: each.scope.title if isinstance(each, RowsLink) else each.node.definition.meaning
            for name, each in self._asked.items()
            if name not in self.links and (isinstance(each, RowsLink) or not each.node.definition.symbol)
        }
        links = {name: each for name, each in self._asked.items() if isinstance(each, Link)} | self.links
        return {name: self._symbols.get(name, link.node.symbol) for name, link in links.items()}, titles

    def evaluate(self, cursor: Cursor, tree: Tree | None = None) -> Values:
        tree = tree or self.formula.tree
        match tree:
            case Name(name):
                return self.links[name].fetch(cursor, self, name)
            case Text(value):
                return Values(np.full(len(cursor), value, dtype=object), np.zeros(len(cursor), np.int8))
            case Given(name):
                if isinstance(link := self._asked[name], RowsLink):
                    start, stop, _ = link.ranges(cursor.unrecorded())
                    return Values((stop > start).astype(float), np.zeros(len(cursor), np.int8))
                if not link.node.definition.is_input:
                    state = link.fetch(cursor, link, name).state
                    return Values((state == OK).astype(float), np.where(state == SKIPPED, OK, state).astype(np.int8))
                rows, state = link.locate(cursor.unrecorded())
                given = np.zeros(cursor.run.size(link.node.scope) + 1)
                given[cursor.run.inputs(link.node).rows] = 1
                return Values(given.take(rows, mode="clip") * (state == OK), np.zeros(len(cursor), np.int8))
            case Operation(op, args) if op in CONNECTIVES:
                return self._connect(cursor, op, args)
            case Operation(op, args) if op in COMPARE:
                left, right = (self._side(cursor, arg) for arg in args)
                return Values(
                    (compare(tree, left.data, right.data) + np.zeros(len(cursor))), np.maximum(left.state, right.state)
                )
        return self.calculate(cursor, tree, self.fetch(cursor, names(tree)))

    def _side(self, cursor: Cursor, tree: Tree) -> Values:
        """A figure or a word stays one value, however many rows are compared with it."""
        if isinstance(tree, Number | Text):
            value = np.array(tree.value, object) if isinstance(tree, Text) else np.array(float(tree.text))
            return Values(value, np.zeros(len(cursor), np.int8))
        return self.evaluate(cursor, tree)

    def fetch(self, cursor: Cursor, wanted: list[str]) -> dict[str, Values]:
        return {name: self.links[name].fetch(cursor, self, name) for name in wanted}

    def calculate(self, cursor: Cursor, tree: Tree, operands: Mapping[str, Values]) -> Values:
        return calculate(cursor, tree, operands, self.formula.text)

    def _connect(self, cursor: Cursor, op: str, args: tuple[Tree, ...]) -> Values:
        """As in Python, a later part is read only in the rows that the earlier ones left undecided."""
        result = self.evaluate(cursor, args[0])
        if op == "not":
            return Values(1 - result.data, result.state)
        for arg in args[1:]:
            undecided = np.flatnonzero((result.state == OK) & (result.data == (op == "and")))
            result.data[undecided], result.state[undecided] = self.evaluate(cursor.take(undecided), arg)
        return result


def calculate(cursor: Cursor, tree: Tree, operands: Mapping[str, Values], text: str) -> Values:
    result = Values.blank(len(cursor))
    for operand in operands.values():
        np.maximum(result.state, operand.state, out=result.state)
    known = result.state == OK
    if count := int(np.count_nonzero(known)):
        which = slice(None) if count == len(known) else known
        numbers: dict[str, Any] = {name: operand.data[which] for name, operand in operands.items()}
        result.data[which] = compute(tree, numbers, count)
        message = Message("undefined_value", formula=text)
        cursor.fail(result.state, known & ~np.isfinite(result.data), message)
    return result


def holds(values: Values) -> Any:
    return (values.state == OK) & (values.data == 1)


def worst(*states: States) -> States:
    return np.maximum.reduce(states)  # type: ignore[no-any-return]


def expect(found: Type, due: Type) -> None:
    if found.sort != due.sort:
        raise FormulaError(Message("wrong_type", found=found, due=due))
    if not found.fits(due):
        raise FormulaError(Message("wrong_dimension", found=found, due=due))
