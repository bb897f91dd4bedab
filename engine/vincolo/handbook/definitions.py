"""A rule's definitions as it states them, for no case in particular, with every name resolved."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from vincolo.evaluation import constructs
from vincolo.evaluation.binder import Binder
from vincolo.evaluation.expression import Expression
from vincolo.evaluation.graph import Graph
from vincolo.evaluation.links import Link, RowsLink
from vincolo.evaluation.node import Node
from vincolo.evaluation.placeholders import placeholders_of
from vincolo.evaluation.working import Statement, Working
from vincolo.formula.parser import parse_call
from vincolo.formula.quantities import Quantity
from vincolo.messages.words import Words
from vincolo.rulebook.definition import Branch, Definition
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.ranges import read_range
from vincolo.rulebook.rule import Rule
from vincolo.rulebook.scope import Scope
from vincolo.trace.conditional_messages import scopes_of
from vincolo.trace.review import MESSAGE_LISTS

Names = dict[str, Node]
# Marks a value that is read on the way to another, as the masonry is in `masonry.tau0`.
_VIA = "via "
QUOTED = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class _RecordingBinder(Binder):
    """Notes what each name stands for. A plan would not do: it replaces a call by the function's body."""

    names: Names = field(default_factory=dict)

    def locate(self, name: str, over: RowsLink | None = None) -> Link:
        link = super().locate(name, over)
        self.names[name] = link.node
        self.names.update({_VIA + node.name: node for node in sorted(link.nodes - {link.node}, key=repr)})
        return link

    def afresh(self) -> "_RecordingBinder":
        return replace(self, names={}, needs=[], asked=[])


@dataclass(frozen=True)
class Condition:
    statement: Statement
    names: Names


@dataclass(frozen=True)
class Alternative:
    branch: Branch
    # The key that starts its construct, such as `formula` or `solve`.
    kind: str
    when: Condition | None
    working: Working
    names: Names

    @property
    def call(self) -> tuple[str, Sequence[str]]:
        return parse_call(self.branch.body.get("call", str))

    @property
    def arguments(self) -> list[Node]:
        """What a solver is given."""
        return [node for name, node in self.names.items() if not name.startswith(_VIA)]


@dataclass(frozen=True)
class StatedDefinition:
    node: Node
    parameters: Names
    when: Condition | None
    alternatives: tuple[Alternative, ...]
    # The `capacity` and `demand` of its check, and the value that it is `bound_like`.
    roles: Names

    @property
    def definition(self) -> Definition:
        return self.node.definition

    @property
    def names(self) -> list[tuple[str, Node]]:
        """All that it reads, but for its own parameters."""
        conditions = [self.when, *(each.when for each in self.alternatives)]
        tables = [*(each.names for each in (*self.alternatives, *conditions) if each), self.roles]
        return [(name, node) for table in tables for name, node in table.items() if name not in self.parameters]


@dataclass(frozen=True)
class StatedMessage:
    """A warning, a control or the like, as a rule states it. Its `names` include those that its text quotes."""

    kind: str
    when: Condition | None
    text: Words
    names: Names
    overridden: Sequence[str] = ()
    # For a control: its title; and what it tests and each limit, after its sign.
    title: Words | None = None
    tests: Sequence[tuple[str, Condition | Quantity]] = ()


def state(node: Node) -> StatedDefinition:
    definition, fields = node.definition, node.definition.fields
    parameters = placeholders_of(node)
    arguments = {name: Link((), each) for name, each in parameters.items()}
    binder = _RecordingBinder(node.graph, definition.rule, node.scope, node, arguments=arguments)
    named = {key: fields.table("check").data.get(key) for key in ("capacity", "demand")}
    named["bound_like"] = fields.data.get("bound_like")
    return StatedDefinition(
        node,
        parameters,
        _condition(fields, binder.afresh()) if "when" in fields else None,
        tuple(_alternative(branch, definition, binder.afresh()) for branch in definition.branches),
        {role: binder.locate(name).node for role, name in named.items() if name},
    )


def notices_of(graph: Graph, rule: Rule, home: Scope) -> list[StatedMessage]:
    """One that applies in several scopes is given as it reads in the first."""
    return [
        _notice(kind, fields, _RecordingBinder(graph, rule, scopes_of(home, fields)[0]))
        for kind in (*MESSAGE_LISTS, "controls")
        for fields in rule.fields.rows(kind)
    ]


def _notice(kind: str, fields: Fields, binder: _RecordingBinder) -> StatedMessage:
    when, text = _condition(fields, binder) if "when" in fields else None, fields.words("text")
    for name in set(QUOTED.findall(text.it + text.en)) - {"rows", "overridden"}:
        binder.locate(name)
    tests: list[tuple[str, Condition | Quantity]] = [
        (sign, Condition(Expression.read(fields, key, binder, None).statement(), binder.names))
        for key, sign in (("holds", ""), ("value", ""), ("at_least", "≥"), ("at_most", "≤"))
        if key in fields
    ]
    if "range" in fields:
        limits = read_range(fields.table("range"), fields.unit("unit")).limits
        tests += [("≥" if name == "min" else "≤", limit) for name, limit in limits]
    return StatedMessage(
        kind, when, text, binder.names, fields.texts("overridden"), fields.optional_words("title"), tests
    )


def read_by_scope(graph: Graph, scope: Scope) -> list[Node]:
    """The values that decide whether a scope has rows, and how many."""
    binder = _RecordingBinder(graph, scope.rule, scope)
    if "when" in scope.fields:
        _condition(scope.fields, binder)
    if scope.parent and isinstance(count := scope.fields.data.get("count"), str):
        binder.names[count] = graph.node(scope.parent, count)
    return list(binder.names.values())


def read_by_figures(graph: Graph, rule: Rule, home: Scope) -> list[Node]:
    found = []
    for figure in rule.fields.tables("figures").values():
        for layer in figure.rows("layers"):
            binder = _RecordingBinder(graph, rule, home.find(figure.get("scope", str, "")) or home)
            over = binder.spread(layer.get("over", str)) if "over" in layer else None
            channels = layer.without(("mark", "label", "over", "where", "beside")).data.values()
            found += [binder.locate(name, over).node for name in channels]
    return found


def _condition(fields: Fields, binder: _RecordingBinder) -> Condition:
    return Condition(Expression.condition(fields, "when", binder).statement(), binder.names)


def _alternative(branch: Branch, definition: Definition, binder: _RecordingBinder) -> Alternative:
    when = _condition(branch.fields, binder.afresh()) if branch.conditional else None
    if "call" in branch.body:
        function, arguments = parse_call(branch.body.get("call", str))
        for name in (function, *arguments):
            binder.locate(name)
        return Alternative(branch, "call", when, Working(), binder.names)
    construct = constructs.build(branch.body, binder, definition)
    return Alternative(branch, construct.keys[0], when, construct.outline(), binder.names)
