"""Resolves the names in a rule to links."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from vincolo.evaluation.links import Across, Down, Hops, Link, RowsLink, Up, Via
from vincolo.formula.parser import FormulaError
from vincolo.messages.hints import nearest
from vincolo.messages.message import Message
from vincolo.rulebook.fields import Located
from vincolo.rulebook.rule import Rule
from vincolo.rulebook.scope import Scope

if TYPE_CHECKING:
    from vincolo.evaluation.graph import Graph
    from vincolo.evaluation.node import Node


@dataclass(frozen=True)
class Binder:
    """Names are looked up from `home` outward. In a function, `approach` leads from the caller's row to `home`."""

    graph: Graph
    rule: Rule
    home: Scope
    owner: Node | None = None
    approach: Hops = ()
    arguments: Mapping[str, Link] = field(default_factory=dict)
    callers: tuple[Node, ...] = ()
    needs: list[Node] = field(default_factory=list)
    # The inputs of which it is only asked whether they are given.
    asked: list[Node] = field(default_factory=list)

    def link(self, name: str, over: RowsLink | None = None) -> Link:
        """Finds the value that `name` stands for. It looks first in the rows of `over`."""
        link = self.locate(name, over)
        if link.node.definition.parameters and not link.node.instance:
            link = self._implicit_call(name, link)
        self._need(link.hops)
        self.needs.append(link.node)
        return link

    def locate(self, name: str, over: RowsLink | None = None) -> Link:
        """Finds a value as `link` does, but does not make it a dependency."""
        if name in self.arguments:
            return self.arguments[name]
        parts = self.rule.aliases.get(name, name).split(".")
        if over is not None:
            start, _ = _start(over.scope, parts)
            if start is not None and len(start.lineage) > len(over.anchor.lineage):
                link = self._value(over.scope, parts)
                return Link(link.hops, link.node, per_member=True)
        link = self._value(self.home, parts)
        return Link(self.approach + link.hops, link.node) if self.approach else link

    def ask(self, name: str, over: RowsLink | None) -> Link | RowsLink:
        """Finds what `given(name)` asks about: an input, a value that may not apply, or a scope that may be empty."""
        path = self.rule.aliases.get(name, name)
        scopes = (*self.home.lineage, *(over.scope.lineage if over else ()))
        # This spares the search for a close spelling that a failure to find a value would make.
        if (
            name not in self.arguments
            and self.home.find(path)
            and not any(each.has_value(path) or "." in path for each in scopes)
        ):
            return self.spread(path)
        try:
            link = self.locate(name, over)
        except FormulaError as error:
            try:
                return self.spread(path)
            except FormulaError:
                raise error from None
        if not link.node.definition.is_input:
            return self.link(name, over)
        self._need(link.hops)
        self.asked.append(link.node)
        return link

    def spread(self, path: str) -> RowsLink:
        hops, anchor, rest = self._walk(self.home, path.split("."), to_rows=True)
        scope = anchor
        for part in rest:
            if part not in scope.children:
                raise FormulaError(Message("unknown_scope", path=path, hint=nearest(part, scope.children)))
            scope = scope.children[part]
        self._need(hops)
        return RowsLink(self.approach + hops, anchor, scope)

    def rows_of(self, path: Located[str]) -> RowsLink:
        with path.blame():
            return self.spread(path.value)

    def value_of(self, name: Located[str], over: RowsLink | None = None) -> Link:
        with name.blame():
            return self.link(name.value, over)

    def from_outer(self, scope: Scope, rule: Rule) -> Binder:
        """Gives a binder for what `rule` wrote in an enclosing scope."""
        return replace(self, rule=rule, home=scope, approach=_climb(self.home, scope))

    def inside(self, function: Link, arguments: Mapping[str, Link]) -> Binder:
        """Gives the binder for a function's body."""
        if function.node in self.callers:
            raise FormulaError(Message("function_calls_itself", name=function.node.key))
        self._need(function.hops)
        return replace(
            self,
            rule=function.node.definition.rule,
            home=function.node.scope,
            approach=function.hops,
            arguments=arguments,
            callers=(*self.callers, function.node),
        )

    def _implicit_call(self, name: str, function: Link) -> Link:
        parameters = function.node.definition.parameters
        if self.owner is None or not parameters.keys() <= self.arguments.keys():
            raise FormulaError(Message("function_needs_call", name=name))
        arguments = {parameter: self.arguments[parameter] for parameter in parameters}
        return Link((), self.owner.helper(function, arguments, self))

    def _need(self, hops: Hops) -> None:
        for hop in hops:
            if isinstance(hop, Via):
                self.needs.append(hop.node)
            elif isinstance(hop, Across):
                self._need(hop.to_parent)

    def _value(self, home: Scope, parts: list[str]) -> Link:
        if (key := (home, *parts)) not in self.graph.links:
            self.graph.links[key] = self._resolve(home, parts)
        return self.graph.links[key]

    def _resolve(self, home: Scope, parts: list[str]) -> Link:
        hops, scope, rest = self._walk(home, parts, to_rows=False)
        if len(rest) == 1 and scope.definition(rest[0]):
            return Link(hops, self.graph.node(scope, rest[0]))
        if len(rest) == 1 and (successor := scope.retired.get(rest[0])) and not scope.retired.get(successor):
            link = self._value(scope, [successor])
            return replace(link, hops=hops + link.hops)
        name = ".".join(parts)
        if rest[0] in scope.children:
            raise FormulaError(Message("name_has_many_rows", name=name))
        raise FormulaError(Message("unknown_name", name=name, hint=nearest(rest[0], [*scope.entries, *scope.children])))

    def _walk(self, home: Scope, parts: list[str], to_rows: bool) -> tuple[Hops, Scope, list[str]]:
        """Follows a path for as long as each part leads to one row, and gives what is left of it."""
        scope, rest = _start(home, parts, to_rows)
        if scope is None:
            known = [name for outer in home.lineage for name in (*outer.entries, *outer.children)]
            hint = nearest(parts[0], [*known, *self.rule.aliases, *self.arguments])
            raise FormulaError(Message("unknown_name", name=".".join(parts), hint=hint))
        hops = _climb(home, scope)
        while len(rest) > 1:
            definition, child = scope.definition(rest[0]), scope.children.get(rest[0])
            if definition and definition.refers_to:
                node = self.graph.node(scope, rest[0])
                hops, scope = (*hops, Via(node)), node.target
            elif child and child.single:
                hops, scope = (*hops, Down(child)), child
            elif child := scope.fixed_child(rest[0]):
                hops, scope = (*hops, Down(child, list(child.fixed_rows).index(rest[0]))), child
            elif (child := scope.children.get(rest[0])) and (own := _like(home, child)) and not to_rows:
                hops, scope = (Across(own, _climb(home, own), hops, child),), child
            else:
                break
            rest = rest[1:]
        return hops, scope, rest


def _start(home: Scope, parts: list[str], to_rows: bool = False) -> tuple[Scope | None, list[str]]:
    """Gives the enclosing scope at which a path leaves the reader's own rows, and the rest of the path."""

    def knows(scope: Scope) -> bool:
        if len(parts) == 1:
            return parts[0] in scope.children if to_rows else scope.has_value(parts[0])
        definition = scope.definition(parts[0])
        return bool((definition and definition.refers_to) or parts[0] in scope.children or scope.fixed_child(parts[0]))

    scope, rest = home.nearest(knows), parts
    while scope and len(rest) > 1 and (own := scope.children.get(rest[0])) in home.lineage:
        # A value is sought in the reader's own row; but `over` takes in every row of each scope that it names.
        if own is None or (to_rows and not own.single):
            break
        scope, rest = own, rest[1:]
    return scope, rest


def _like(home: Scope, other: Scope) -> Scope | None:
    """Gives the reader's own fixed scope with the same rows as `other`, if it has one."""
    labels = list(other.fixed_rows)
    return home.nearest(lambda scope: scope.row_key == other.row_key and bool(labels) and [*scope.fixed_rows] == labels)


def _climb(home: Scope, outer: Scope) -> Hops:
    return tuple(Up(scope) for scope in reversed(home.lineage[len(outer.lineage) :]))
