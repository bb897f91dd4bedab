"""Which value needs which. Only the part that a run asks for is ever built and checked."""

from collections.abc import Collection, Iterable

from vincolo.evaluation.node import Node
from vincolo.messages.message import Message
from vincolo.rulebook.book import Rulebook
from vincolo.rulebook.rule import MODEL
from vincolo.rulebook.scope import Scope

_MAX_CHAIN = 120


class Graph:
    def __init__(self, book: Rulebook, absent: Collection[Scope] = ()) -> None:
        """The values of the `absent` sections are checked only if they are computed, not whenever one is named."""
        self.book, self._absent = book, absent
        self._nodes: dict[tuple[Scope, str], Node] = {}
        # Each checked node, after all that it needs, with the length of its longest chain of needs.
        self.checked: dict[Node, int] = {}

    def node(self, scope: Scope, key: str) -> Node:
        if (scope, key) not in self._nodes:
            definition = scope.definition(key)
            if definition is None:
                raise KeyError(key)
            self._nodes[scope, key] = Node(self, scope, key, definition)
        return self._nodes[scope, key]

    def check(self, node: Node) -> None:
        """Resolves and checks a node and all that it may need, and refuses a cycle."""
        waiting = [node]
        while waiting:
            self._visit(waiting.pop(), [], waiting)

    def _visit(self, node: Node, chain: list[Node], waiting: list[Node]) -> int:
        if node in chain:
            loop = " → ".join(each.name for each in [*chain[chain.index(node) :], node])
            raise node.definition.fields.error("", Message("cycle", loop=loop))
        if len(chain) + self.checked.get(node, 0) > _MAX_CHAIN:
            raise node.definition.fields.error("", Message("chain_too_long", limit=_MAX_CHAIN))
        if node not in self.checked:
            rule = node.definition.rule
            branches = [(each.fields, each.citation) for each in node.definition.branches]
            for fields, citation in [(rule.cited_in, rule.citation), *branches]:
                if citation.status != MODEL and citation.source not in self.book.library.documents:
                    raise fields.error("source", Message("unknown_document"))
            _ = rule.title, rule.text, rule.erratum, rule.restated_in
            needs = [need for need in node.plan.needs if need.scope.top not in self._absent]
            depths = [self._visit(need, [*chain, node], waiting) for need in needs]
            self.checked[node] = 1 + max(depths, default=0)
            waiting += node.plan.watched
        return self.checked[node]

    def between(self, starts: Iterable[Node], end: Node) -> frozenset[Node]:
        """The nodes that `starts` need, themselves included, which in turn need `end`."""
        users: dict[Node, list[Node]] = {node: [] for node in starts}
        waiting = list(users)
        while waiting:
            node = waiting.pop()
            for need in () if node is end else (*node.plan.needs, *node.plan.watched):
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
