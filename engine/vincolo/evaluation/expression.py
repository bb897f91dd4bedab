"""A formula whose names are resolved and whose dimensions are checked."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property, partial, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, SKIPPED, Cursor, States, Values, filled
from vincolo.evaluation.links import Link, RowsLink
from vincolo.evaluation.working import Statement, Uses
from vincolo.formula.compiler import COMPARE, Compiled, compare, compile_tree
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
    names,
)  # fmt: skip
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.fields import Located

if TYPE_CHECKING:
    from vincolo.evaluation.node import Node


Evaluator = Callable[[Cursor], Values]


class Expression:
    def __init__(self, formula: Formula, binder: Binder, over: RowsLink | None = None) -> None:
        """With `over` and no aggregate, the whole formula is about one of the rows run over, as a filter is."""
        self.formula, self._symbols = formula, binder.rule.symbols
        tree, summed = formula.tree, formula.aggregates
        if summed and over is None:
            raise FormulaError(Message("aggregate_needs_over"))
        self.links: dict[str, Link] = {}
        for name in formula.outer_names:
            self.links[name] = binder.link(name, None if summed else over)
        for name in [name for part in summed for name in names(part.term)]:
            link = binder.link(name, over)
            if self.links.setdefault(name, link) != link:
                raise FormulaError(Message("name_means_two_things", name=name))
        self._asked = {name: binder.ask(name, over) for name in formula.asked}
        self._evaluators: dict[int, tuple[Tree, Evaluator]] = {}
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
        if formula.value.aggregates:
            raise formula.error(Message("aggregate_in_condition"))
        return expression

    def statement(self, uses: Uses | None = None) -> Statement:
        symbols, titles = self._wording
        return Statement(self.formula, symbols, uses or {}, titles=titles)

    @cached_property
    def nodes(self) -> frozenset[Node]:
        """All the nodes that the expression reads."""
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
        """Evaluates the formula, or another `tree` of its names."""
        tree = tree or self.formula.tree
        # By identity, since a hash would go through the whole tree. The entry keeps its tree alive.
        if id(tree) not in self._evaluators:
            self._evaluators[id(tree)] = tree, self._evaluator(tree)
        return self._evaluators[id(tree)][1](cursor)

    def _evaluator(self, tree: Tree) -> Evaluator:
        match tree:
            case Name(name):
                link = self.links[name]
                return lambda cursor: link.fetch(cursor, self, name)
            case Text(value):
                return lambda cursor: Values(filled(len(cursor), value, object), np.zeros(len(cursor), np.int8))
            case Given(name):
                return partial(self._is_given, name)
            case Operation(op, args) if op in CONNECTIVES:
                return partial(_connect, op, [self._evaluator(arg) for arg in args])
            case Operation(op, args) if op in COMPARE:
                return partial(_compare, tree, self._side(args[0]), self._side(args[1]))
        calculator = Calculator(tree, self.formula.text)
        return lambda cursor: calculator(cursor, self.fetch(cursor, calculator.names))

    def _side(self, tree: Tree) -> Evaluator | str | float:
        """A figure or a word stays one value, however many rows are compared with it."""
        if isinstance(tree, Number | Text):
            return tree.value if isinstance(tree, Text) else float(tree.text)
        return self._evaluator(tree)

    def _is_given(self, name: str, cursor: Cursor) -> Values:
        if isinstance(link := self._asked[name], RowsLink):
            start, stop, _ = link.ranges(cursor.unrecorded())
            return Values((stop > start).astype(float), np.zeros(len(cursor), np.int8))
        if not link.node.definition.is_input:
            state = link.fetch(cursor, link, name).state
            return Values((state == OK).astype(float), np.where(state == SKIPPED, OK, state).astype(np.int8))
        if not len(given_rows := cursor.run.stated(link.node)):
            return Values(np.zeros(len(cursor)), np.zeros(len(cursor), np.int8))
        rows, state = link.locate(cursor.unrecorded())
        given = np.zeros(cursor.run.size(link.node.scope) + 1)
        given[given_rows] = 1
        return Values(given.take(rows, mode="clip") * (state == OK), np.zeros(len(cursor), np.int8))

    def fetch(self, cursor: Cursor, wanted: list[str]) -> dict[str, Values]:
        return {name: self.links[name].fetch(cursor, self, name) for name in wanted}


class Calculator:
    """Computes arithmetic on values that have been fetched. A row takes the worst state among them."""

    def __init__(self, tree: Tree, text: str) -> None:
        self._tree, self._undefined = tree, Message("undefined_value", formula=text)
        self.names = names(tree)

    @cached_property
    def _compiled(self) -> Compiled:
        return compile_tree(self._tree)

    def __call__(self, cursor: Cursor, operands: Mapping[str, Values]) -> Values:
        state = np.zeros(len(cursor), np.int8)
        for operand in operands.values():
            np.maximum(state, operand.state, out=state)
        if len(state) and not np.count_nonzero(state):
            data = self._compiled({name: operand.data for name, operand in operands.items()}, len(state))
            cursor.fail(state, ~np.isfinite(data), self._undefined)
            return Values(data, state)
        data, known = filled(len(state), np.nan, float), state == OK
        if count := int(np.count_nonzero(known)):
            data[known] = self._compiled({name: operand.data[known] for name, operand in operands.items()}, count)
            cursor.fail(state, known & ~np.isfinite(data), self._undefined)
        return Values(data, state)


def _compare(
    comparison: Operation, left: Evaluator | str | float, right: Evaluator | str | float, cursor: Cursor
) -> Values:
    one, other = left(cursor) if callable(left) else None, right(cursor) if callable(right) else None
    if one and other:
        return Values(compare(comparison, one.data, other.data).astype(float), np.maximum(one.state, other.state))
    if one:
        return Values(compare(comparison, one.data, right).astype(float), one.state)
    if other:
        return Values(compare(comparison, left, other.data).astype(float), other.state)
    return Values(filled(len(cursor), compare(comparison, left, right), float), np.zeros(len(cursor), np.int8))


def _connect(op: str, parts: list[Evaluator], cursor: Cursor) -> Values:
    """As in Python, a later part is read only in the rows that the earlier ones left undecided."""
    data, state = parts[0](cursor)
    if op == "not":
        return Values(1 - data, state)
    for part in parts[1:]:
        undecided = ((data == (op == "and")) & (state == OK)).nonzero()[0]
        if len(undecided) == len(data):
            data, state = part(cursor)
        elif len(undecided):
            data = data.copy()
            data[undecided], state[undecided] = part(cursor.take(undecided))
        else:
            break
    return Values(data, state)


def holds(values: Values) -> Any:
    return (values.state == OK) & (values.data == 1)


def worst(first: States, *others: States) -> States:
    return reduce(np.maximum, others, first.copy())


def expect(found: Type, due: Type) -> None:
    if found.sort != due.sort:
        raise FormulaError(Message("wrong_type", found=found, due=due))
    if not found.fits(due):
        raise FormulaError(Message("wrong_dimension", found=found, due=due))
