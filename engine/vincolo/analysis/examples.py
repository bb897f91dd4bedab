"""Checks every rule, and runs the examples that it carries.

An example is a tiny case: one row in each scope, or as many as its lists have items, with the `given` values
standing in for whatever would have computed them.
"""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from vincolo.case.model import Case, Input, Row, Table
from vincolo.evaluation.binder import Binder
from vincolo.evaluation.column import OK, UNAVAILABLE, Cursor, Rows, Values
from vincolo.evaluation.generated_rows import counter_of
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.links import Link
from vincolo.evaluation.node import Node
from vincolo.evaluation.placeholders import instance_of, placeholders_of
from vincolo.evaluation.run import Run
from vincolo.evaluation.used_rows import UsedRows
from vincolo.formula.parser import FormulaError
from vincolo.formula.quantities import Quantity
from vincolo.messages.message import Message, joined
from vincolo.messages.words import Words
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.fields import Located
from vincolo.rulebook.literal import Literal, stored
from vincolo.rulebook.parts import ExampleRule
from vincolo.rulebook.rule import Rule
from vincolo.rulebook.scope import Scope, ScopeKind
from vincolo.trace.compiled_rules import CompiledRules

NOT_AVAILABLE = "not available"
# An expected figure is right to its last digit, but never looser or stricter than these shares of it.
_LOOSEST, _STRICTEST = 5e-3, 5e-4


@dataclass(frozen=True, slots=True)
class ExampleResult:
    source: Words
    differences: tuple[Message, ...]


@dataclass(frozen=True, slots=True)
class ExampleRun:
    """An example after it has run: what it gave, and what it expects of which rows."""

    outcome: ExampleResult
    run: Run
    given: dict[Node, list[Literal]]
    expected: list[tuple[Node, list[tuple[int, Literal]]]]


def check_rule(rules: CompiledRules, rule: Rule) -> None:
    """Raises InputError for the first thing wrong with the rule."""
    rules.compile(rule)
    if any(node.definition.branches for node in rules.nodes_of(rule)) and not rule.examples:
        raise rule.error("examples", Message("missing_example"))


def run_examples(graph: Graph, rule: Rule) -> list[ExampleResult]:
    return [trial.outcome for trial in try_examples(graph, rule)]


def try_examples(graph: Graph, rule: Rule) -> list[ExampleRun]:
    examples = rule.examples
    if examples and not graph.book.homes(rule):
        raise rule.error("scope", Message("examples_cannot_run"))
    return [_Example(graph, rule, stated).trial() for stated in examples]


class _SmallRun(Run):
    """A product that selects its rows has as many as the lists given for it, or else one."""

    def __init__(self, case: Case, graph: Graph, counts: dict[Scope, int]) -> None:
        super().__init__(case, graph)
        self._counts = counts

    def selected(self, scope: Scope) -> tuple[Rows, Rows]:
        factor = scope.find(next(iter(scope.factors.values())).value)
        assert factor is not None and scope.parent is not None
        count = self._counts.get(scope, 1) if self.size(factor) else 0
        parents = np.arange(self.size(scope.parent)).repeat(count)
        return parents, np.arange(len(parents)) % max(self.size(factor), 1)


class _Example:
    def __init__(self, graph: Graph, rule: Rule, stated: ExampleRule) -> None:
        self._absent, self._origin = stated.without, rule.file.origin
        self._graph, self._source = graph, stated.source
        self._binder = Binder(
            graph, rule, min(graph.book.homes(rule), key=lambda home: (home.top.order, len(home.lineage)))
        )
        self._given, self._expected = stated.given, stated.expect
        self._links = {name: self._locate(each) for name, each in self._expected.items()}
        self._expected_nodes = {link.node for link in self._links.values()}
        self._arguments: dict[str, list[Node]] = {}
        for name, link in self._links.items():
            if link.node.definition.parameters:
                placeholders = placeholders_of(link.node)
                self._links[name] = replace(link, node=instance_of(link.node, placeholders))
                for parameter, node in placeholders.items():
                    self._arguments.setdefault(parameter, []).append(node)

    def trial(self) -> ExampleRun:
        given, counts = self._read_given()
        run = self._world(dict(given), counts)
        differences = [each for name, link in self._links.items() for each in self._compare(run, name, link)]
        expected = [
            (link.node, list(zip(self._rows(run, name, link), self._wanted(name, link.node), strict=False)))
            for name, link in self._links.items()
        ]
        return ExampleRun(ExampleResult(self._source, tuple(differences)), run, given, expected)

    def _locate(self, entry: Located[object]) -> Link:
        """Finds a name as a formula would.

        After the path of a scope, the name stands for that value in all of its rows.
        """
        name = entry.key
        with entry.blame():
            try:
                return self._binder.locate(name)
            except FormulaError:
                path, _, key = name.rpartition(".")
                scope = self._binder.home.find(path)
                if scope is None or scope.definition(key) is None:
                    raise
                return Link((), self._graph.node(scope, key), per_member=True)

    def _read_given(self) -> tuple[dict[Node, list[Literal]], dict[Scope, int]]:
        given: dict[Node, list[Literal]] = {}
        counts: dict[Scope, int] = {}
        for name, entry in self._given.items():
            written = entry.value
            for node in self._arguments.get(name) or [self._locate(entry).node]:
                given[node] = [_read(entry, node.definition, item) for item in _listed(written)]
                if isinstance(written, list) and counts.setdefault(node.scope, len(written)) != len(written):
                    raise entry.error(Message("example_lists_unequal"))
        for path in self._absent.value:
            if (scope := self._binder.home.find(path)) is None:
                raise self._absent.error(Message("example_unknown_scope", path=path))
            counts[scope] = 0
        return given, counts

    def _world(self, given: dict[Node, list[Literal]], counts: dict[Scope, int]) -> Run:
        tables: dict[Scope, Table] = {}
        self._add_rows(tables, counts, self._graph.book.root, None, "")
        run = _SmallRun(Case(self._graph.book, tables), self._graph, counts)
        for scope, table in tables.items():
            for key, entry in scope.entries.items():
                if entry.is_input and entry.definition.refers_to and not entry.inherits_from:
                    table.inputs[key] = {row.index: Input("1", row.origin) for row in table.rows}
        # A scope whose rows the rules count has as many as the lists given for it, or else one.
        for scope in [scope for scope in self._graph.book.root.walk() if scope.kind is ScopeKind.COUNTED]:
            if (
                (counter := counter_of(run.graph, scope))
                and counter not in given
                and counter not in self._expected_nodes
            ):
                given[counter] = [Quantity(str(counts.get(scope, 1)), counter.definition.unit)]
        for node, values in sorted(given.items(), key=lambda item: len(item[0].scope.lineage)):
            if not (rows := run.rows(node.scope)):
                continue
            # Generated rows are not listed here, since naming them would compute values before these are pinned.
            spread = [values[index % len(values)] for index in range(len(rows))]
            if node.definition.is_input and not node.scope.generated:
                tables[node.scope].inputs[node.key] = {r.index: Input(spread[r.index], r.origin) for r in rows}
            else:
                data = np.array([stored(value) for value in spread], dtype=object)
                if node.definition.refers_to:
                    data = np.array([run.referred(node.target)[str(value)] for value in spread])
                run.pin(node, np.arange(len(rows)), Values(data, np.zeros(len(rows), np.int8)))
        return run

    def _add_rows(
        self, tables: dict[Scope, Table], counts: dict[Scope, int], scope: Scope, parent: Row | None, label: str
    ) -> None:
        row = tables.setdefault(scope, Table()).add(scope, parent, label, self._origin)
        for child in [child for child in scope.children.values() if not child.generated]:
            numbered = [str(number + 1) for number in range(counts.get(child, 1))][: 1 if child.single else None]
            for each in child.fixed_rows or [*child.default_rows, *numbered][: len(numbered)]:
                self._add_rows(tables, counts, child, row, each)

    def _wanted(self, name: str, node: Node) -> list[Literal]:
        return [
            NOT_AVAILABLE if each == NOT_AVAILABLE else _read(self._expected[name], node.definition, each)
            for each in _listed(self._expected[name].value)
        ]

    def _rows(self, run: Run, name: str, link: Link) -> list[int]:
        if link.per_member or isinstance(self._expected[name].value, list):
            return list(range(len(run.rows(link.node.scope))))
        return list(link.locate(Cursor.scratch(run, 1))[0].tolist())

    def _compare(self, run: Run, name: str, link: Link) -> list[Message]:
        wanted, node = self._wanted(name, link.node), link.node
        column, rows = run.column(node), self._rows(run, name, link)
        if len(rows) < len(wanted):
            return [Message("example_too_few_rows", name=name, expected=len(wanted), rows=len(rows))]
        differences = []
        for row, expected in zip(rows, wanted, strict=False):
            if expected == NOT_AVAILABLE and column.state[row] == UNAVAILABLE:
                continue
            if column.state[row] != OK:
                demand = UsedRows(run)
                demand.add(node, np.array([row]))
                causes = [Words.of(problem.with_key) for problem in demand.problems()]
                why = joined(causes, "; ") if causes else Message("does_not_apply")
                differences.append(Message("example_no_value", name=name, expected=expected, cause=why))
                continue
            found = column.data[row]
            if node.definition.refers_to:
                found = run.rows(node.target)[int(found)].label
            if not _agrees(found, expected):
                shown = (
                    f"{found / expected.unit.to_si:.6g} {expected.unit.text}"
                    if isinstance(expected, Quantity)
                    else found
                )
                differences.append(Message("example_differs", name=name, expected=expected, found=str(shown).strip()))
        return differences


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _read(entry: Located[object], definition: Definition, value: object) -> Literal:
    with entry.blame():
        return definition.read(value)


def _agrees(found: float | str, expected: object) -> bool:
    if not isinstance(expected, Quantity) or isinstance(found, str):
        return found == expected
    last_digit = 10.0 ** int(Decimal(expected.digits).as_tuple().exponent) * expected.unit.to_si
    size = abs(expected.si)
    tolerance = min(max(last_digit / 2, _STRICTEST * size), _LOOSEST * size) if size else 1e-9 * last_digit
    return abs(found - expected.si) <= tolerance
