"""Which value needs which. Only the part that a run asks for is ever built and checked."""

from collections.abc import Iterable

from vincolo.evaluation.expression import Expression
from vincolo.evaluation.links import Link
from vincolo.evaluation.node import Node
from vincolo.evaluation.selection import Selection
from vincolo.messages.message import Message
from vincolo.rulebook.book import Rulebook
from vincolo.rulebook.citation import Status
from vincolo.rulebook.scope import Scope

_MAX_CHAIN = 120


class Graph:
    def __init__(self, book: Rulebook) -> None:
        self.book = book
        self._nodes: dict[tuple[Scope, str], Node] = {}
        # For each set of absent sections: each checked node, with the length of its longest chain of needs.
        self._depths: dict[frozenset[Scope], dict[Node, int]] = {}
        self._selections: dict[Scope, Selection] = {}
        self._cited: set[Node] = set()
        self._between: dict[tuple[frozenset[Node], Node], frozenset[Node]] = {}
        # Where each name leads, by the scope that reads it and the parts of its path.
        self.links: dict[tuple[object, ...], Link] = {}
        # The conditions of each scope's rows, with the nodes that they need and those that they only ask about.
        self.guards: dict[Scope, tuple[list[Expression], list[Node], list[Node]]] = {}

    @property
    def named(self) -> set[Node]:
        """The nodes that some compiled formula names."""
        return {node for link in self.links.values() for node in link.nodes}

    def node(self, scope: Scope, key: str) -> Node:
        key = scope.current(key)
        if (scope, key) not in self._nodes:
            definition = scope.definition(key)
            if definition is None:
                raise KeyError(key)
            self._nodes[scope, key] = Node(self, scope, key, definition)
        return self._nodes[scope, key]

    def selection(self, scope: Scope) -> Selection:
        if scope not in self._selections:
            self._selections[scope] = Selection(self, scope)
        return self._selections[scope]

    def check(self, node: Node, absent: frozenset[Scope], computing: list[Node]) -> None:
        """Checks a node that is about to be computed, for those in `computing`.

        The shipped rules have been tested whole, so only a user's are followed into the branches that no row takes.
        """
        if self.book.library.is_shipped:
            self._check_alone(node, computing, 0)
        else:
            self.check_deeply(node, absent)

    def check_deeply(self, node: Node, absent: frozenset[Scope] = frozenset()) -> None:
        """Resolves and checks a node and all that it may need, except in the `absent` sections."""
        waiting, depths = [node], self._depths.setdefault(absent, {})

        def visit(each: Node, chain: list[Node]) -> int:
            self._check_alone(each, chain, depths.get(each, 0))
            if each not in depths:
                needs = [need for need in each.plan.needs if need.scope.top not in absent]
                depths[each] = 1 + max((visit(need, [*chain, each]) for need in needs), default=0)
                waiting.extend(each.plan.watched)
            return depths[each]

        while waiting:
            visit(waiting.pop(), [])

    def _check_alone(self, node: Node, chain: list[Node], depth: int) -> None:
        if node in chain:
            loop = " → ".join(each.name for each in [*chain[chain.index(node) :], node])
            raise node.definition.error("", Message("cycle", loop=loop))
        if len(chain) + depth > _MAX_CHAIN:
            raise node.definition.error("", Message("chain_too_long", limit=_MAX_CHAIN))
        if node not in self._cited:
            rule = node.definition.rule
            branches = [(each.body, each.citation) for each in node.definition.branches]
            for place, citation in [(rule.cited_in, rule.citation), *branches]:
                if citation.status is not Status.MODEL and citation.source not in self.book.library.documents:
                    raise place.error("source", Message("unknown_document"))
            _ = rule.title, rule.text, rule.erratum, rule.restated_in
            self._cited.add(node)

    def between(self, starts: Iterable[Node], end: Node) -> frozenset[Node]:
        """Gives the nodes that `starts` need, themselves included, which in turn need `end`."""
        if (key := (frozenset(starts), end)) not in self._between:
            self._between[key] = self._find_between(*key)
        return self._between[key]

    def _find_between(self, starts: frozenset[Node], end: Node) -> frozenset[Node]:
        users: dict[Node, list[Node]] = {node: [] for node in starts}
        waiting = list(users)
        while waiting:
            if (node := waiting.pop()) is end:
                continue
            for need in (*node.plan.needs, *node.plan.watched):
                if need not in users:
                    waiting.append(need)
                users.setdefault(need, []).append(node)
        found: set[Node] = set()
        waiting = [end]
        while waiting:
            fresh = set(users.get(waiting.pop(), ())) - found
            found |= fresh
            waiting += fresh
        return frozenset(found)
