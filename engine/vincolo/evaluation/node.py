"""A definition at work in one scope, with its names resolved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from vincolo.evaluation import constructs
from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import DEFAULT, SKIPPED, SUPPLIED, Column, Cursor, Rows
from vincolo.evaluation.constructs.base import Construct
from vincolo.evaluation.constructs.same_as import SameAs
from vincolo.evaluation.expression import Expression, expect
from vincolo.evaluation.links import Link
from vincolo.evaluation.supplied_values import SuppliedValue
from vincolo.evaluation.working import StepKind
from vincolo.formula.dimensions import Sort, Type
from vincolo.formula.parser import FormulaError, parse_call
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.citation import Citation
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.keys import ConstructKind
from vincolo.rulebook.rows_from import RowsFrom
from vincolo.rulebook.rule import Rule
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.graph import Graph
    from vincolo.evaluation.run import Run


@dataclass(frozen=True, slots=True)
class CompiledBranch:
    """One way to a value: taken in the rows where all its conditions hold and no earlier way's do."""

    conditions: tuple[Expression, ...]
    construct: Construct | None
    rule: Rule
    citation: Citation
    readings: tuple[Words, ...] = ()
    # The function whose branch this is, if the value comes from a call.
    function: Definition | None = None
    bound: int = 0


@dataclass(frozen=True)
class Plan:
    guards: tuple[Expression, ...]
    ways: tuple[CompiledBranch, ...]
    bound_like: Link | None
    needs: tuple[Node, ...]
    asked: tuple[Node, ...] = ()

    @cached_property
    def deciding(self) -> frozenset[Node]:
        """The nodes that decide which branch a row takes, if any."""
        conditions = (*self.guards, *(condition for way in self.ways for condition in way.conditions))
        return frozenset(node for condition in conditions for node in condition.nodes)

    @property
    def holds_still(self) -> bool:
        """Whether a small change of an input leaves the value as it is."""
        return any(way.construct and way.construct.discrete for way in self.ways)

    @cached_property
    def watched(self) -> list[Node]:
        return [node for way in self.ways if way.construct for node in way.construct.watched]


class Node:
    def __init__(self, graph: Graph, scope: Scope, key: str, definition: Definition, body: Binder | None = None):
        """With `body`, the node is one use of a function, and that binder holds its arguments."""
        self.graph = graph
        self.scope = scope
        self.key = key
        self.definition = definition
        self.name = f"{scope.path}.{key}".lstrip(".")
        self.instance = body is not None
        self._body = body
        self._helpers: dict[tuple[Link, tuple[Link, ...]], Node] = {}
        self._supplying: dict[int, CompiledBranch] = {}
        # The nodes from which it has been supplied.
        self.sources: list[Node] = []

    def __repr__(self) -> str:
        return f"Node({self.name})"

    @property
    def former_names(self) -> tuple[str, ...]:
        entry = self.scope.entries.get(self.key)
        return entry.former_names if entry else ()

    @property
    def symbol(self) -> str:
        return self.definition.symbol or self.definition.key

    @property
    def is_label(self) -> bool:
        return self.key == self.scope.row_key

    @cached_property
    def target(self) -> Scope:
        """The scope of the row that this value names."""
        if (scope := self.scope.find(self.definition.refers_to)) is None:
            raise self.definition.error("refers_to", Message("unknown_scope", path=self.definition.refers_to))
        return scope

    def binder(self) -> Binder:
        return Binder(self.graph, self.definition.rule, self.scope, self)

    @cached_property
    def plan(self) -> Plan:
        definition = self.definition
        binder = replace(self._body, owner=self, needs=[], asked=[]) if self._body else self.binder()
        if self.is_label:
            return Plan((), (), None, ())
        if definition.inherits_from:
            inherited = SameAs.of(binder.link(definition.inherits_from))
            return Plan(
                (), (CompiledBranch((), inherited, definition.rule, definition.citation),), None, tuple(binder.needs)
            )
        guards = [] if self.instance else scope_guards(binder)
        if definition.when:
            guards.append(Expression.condition(definition.when, binder))
        bound_like = binder.value_of(definition.bound_like) if definition.bound_like else None
        ways = tuple(_ways(definition, binder))
        return Plan(tuple(guards), ways, bound_like, tuple(dict.fromkeys(binder.needs)), tuple(binder.asked))

    def way(self, branch: int) -> CompiledBranch:
        return self._supplying[branch] if branch >= SUPPLIED else self.plan.ways[branch]

    def branch_of(self, entry: RowsFrom) -> int:
        """Gives the branch by which an entry of `[[rows_from]]` supplies this input. It is no part of the plan."""
        branch = SUPPLIED + self.graph.book.rows_from.index(entry)
        if branch not in self._supplying:
            construct = SuppliedValue(self, entry)
            self._supplying[branch] = CompiledBranch((), construct, entry.rule, entry.rule.citation)
            self.sources += construct.link.nodes
        return branch

    def supply(self, run: Run, column: Column) -> Rows:
        """Writes the supplied values into `column`, and gives their rows. One that does not apply is not supplied."""
        for entry, rows, sources in run.inputs(self).supplied:
            construct = self.way(branch := self.branch_of(entry)).construct
            assert construct is not None
            data, state = construct.evaluate(Cursor(run.supplier_of(self.scope), column, rows, sources))
            done = state != SKIPPED
            column.data[rows[done]], column.state[rows[done]], column.branch[rows[done]] = (
                data[done],
                state[done],
                branch,
            )
        return np.flatnonzero(column.branch >= SUPPLIED)

    @property
    def borrowing(self) -> list[int]:
        """The branches in which it is only another name for a value."""
        ways = (*enumerate(self.plan.ways), *self._supplying.items())
        return [branch for branch, way in ways if way.construct and way.construct.kind is StepKind.SAME_AS]

    def rules_of(self, branches: NDArray[Any]) -> list[Rule]:
        """Lists the rules behind the rows that took these branches. A figure that the case gives has no rule."""
        # A batch has millions of rows, in long runs that took one branch.
        taken = {*branches[:1].tolist(), *branches[1:][branches[1:] != branches[:-1]].tolist()}
        ways = [self.way(index) for index in sorted(taken) if index >= 0]
        if not ways and DEFAULT not in taken:
            return []
        return [self.definition.rule, *(way.rule for way in ways)]

    def helper(self, function: Link, arguments: Mapping[str, Link], binder: Binder) -> Node:
        """Gives the step that holds a function's value for a function that this node calls."""
        identity = function, tuple(arguments.values())
        if identity not in self._helpers:
            repeats = sum(other.node.key == function.node.key for other, _ in self._helpers)
            key = f"{self.key}.{function.node.key}" + (f"_{repeats + 1}" if repeats else "")
            _check_arguments(function.node.definition, arguments)
            body = binder.inside(function, arguments)
            self._helpers[identity] = Node(self.graph, self.scope, key, function.node.definition, body)
        return self._helpers[identity]


def scope_guards(binder: Binder) -> list[Expression]:
    """Gives the conditions under which the rows of the binder's scope exist for the rules."""
    graph, home = binder.graph, binder.home
    if home not in graph.guards:
        shared = Binder(graph, home.rule, home)
        guarded = [(scope, scope.when) for scope in home.lineage if scope.when]
        guards = [Expression.condition(when, shared.from_outer(scope, scope.rule)) for scope, when in guarded]
        graph.guards[home] = guards, shared.needs, shared.asked
    guards, needs, asked = graph.guards[home]
    binder.needs.extend(needs)
    binder.asked.extend(asked)
    return list(guards)


def _ways(definition: Definition, binder: Binder) -> Iterator[CompiledBranch]:
    for branch in definition.branches:
        conditions = (Expression.condition(branch.when, binder),) if branch.when else ()
        readings = tuple(reading for reading in (definition.reading, branch.reading) if reading)
        if branch.kind is not ConstructKind.CALL:
            construct = constructs.build(branch, binder, definition)
            yield CompiledBranch(
                conditions,
                construct,
                definition.rule,
                branch.citation,
                readings,
                definition if binder.callers else None,
                branch.bound,
            )
            continue
        for way in _ways(*_called(branch.body, binder, definition)):
            bound = branch.bound or way.bound
            yield replace(way, conditions=conditions + way.conditions, readings=readings + way.readings, bound=bound)
    if definition.branches and definition.branches[-1].when:
        yield CompiledBranch((), None, definition.rule, definition.citation)


def _called(fields: Fields, binder: Binder, caller: Definition) -> tuple[Definition, Binder]:
    with fields.blame("call"):
        name, given = parse_call(fields.get("call", str))
        function = binder.locate(name)
        definition = function.node.definition
        if not definition.parameters or len(given) != len(definition.parameters):
            raise FormulaError(Message("wrong_arguments", name=name, parameters=", ".join(definition.parameters)))
        arguments = dict(zip(definition.parameters, map(binder.link, given), strict=True))
        _check_arguments(definition, arguments)
        expect(definition.type, caller.type)
        return definition, binder.inside(function, arguments)


def _check_arguments(function: Definition, arguments: Mapping[str, Link]) -> None:
    for name, link in arguments.items():
        expect(link.node.definition.type, Type(Sort.NUMBER, function.parameters[name].in_formulas))
