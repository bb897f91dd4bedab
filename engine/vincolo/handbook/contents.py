"""The handbook's contents: an entry for each rule, in a chapter for each section of a case."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from vincolo.analysis.examples import check_rule
from vincolo.evaluation.node import Node
from vincolo.handbook.definitions import (
    StatedDefinition,
    StatedMessage,
    notices_of,
    read_by_figures,
    read_by_scope,
    state,
)
from vincolo.messages.diagnostic import Diagnostic, InputError, Origin
from vincolo.messages.hints import one_of
from vincolo.messages.words import Words
from vincolo.rulebook.book import Rulebook
from vincolo.rulebook.rows_from import RowsFrom
from vincolo.rulebook.rule import Rule
from vincolo.rulebook.scope import Scope
from vincolo.trace.compiled_rules import compiled


@dataclass(eq=False)
class RuleEntry:
    rule: Rule
    # Each definition in every scope where it is at work: several, if the rule is shared.
    everywhere: list[StatedDefinition]
    notices: list[StatedMessage]
    reads: list[Node]
    # The sections of a case in which it is at work. None, if it stands outside them all.
    sections: list[Scope]
    # The scopes that it declares, each once.
    scopes: list[Scope]
    supplies: list[RowsFrom]
    # Its chapter, and its place there.
    place: tuple[int, int] = (0, 0)
    uses: list["RuleEntry"] = field(default_factory=list)
    used_by: list["RuleEntry"] = field(default_factory=list)

    @property
    def number(self) -> str:
        """The number starts with a letter, or it would be taken for an equation's."""
        return f"R{self.place[0]}.{self.place[1]}"

    @cached_property
    def stated(self) -> list[StatedDefinition]:
        """Lists each definition once, in the order of the file."""
        firsts = {(each.definition.path, each.definition.key): each for each in reversed(self.everywhere)}
        return sorted(firsts.values(), key=lambda each: each.definition.place)

    @property
    def replaced(self) -> list[str]:
        """The definitions that a user's rule has taken over."""
        kept = {each.definition.path for each in self.stated}
        return [name for name, fields, _ in self.rule.entries() if fields.path not in kept] if self.rule.shipped else []

    @property
    def readings(self) -> list[tuple[StatedDefinition, Words]]:
        found: dict[Words | None, StatedDefinition] = {}
        for each in self.stated:
            for words in (each.definition.reading, *(branch.reading for branch in each.definition.branches)):
                found.setdefault(words, each)
        return [(each, words) for words, each in found.items() if words]


@dataclass(eq=False)
class HandbookChapter:
    number: int
    # The root scope stands for what belongs to no one section.
    section: Scope
    entries: list[RuleEntry]


class HandbookContents:
    def __init__(self, book: Rulebook) -> None:
        """Raises InputError if a rule is broken."""
        self.book, self.graph = book, compiled(book).graph
        self._sections = [*sorted(book.root.children.values(), key=lambda scope: scope.order), book.root]
        rules = [rule for rule in book.rules if rule.has_content]
        for rule in book.rules:
            check_rule(compiled(book), rule)
        nodes: dict[Rule, list[Node]] = {rule: [] for rule in rules}
        for scope in (
            scope for section in self._sections for scope in (section.walk() if section.parent else [section])
        ):
            for key, each in scope.entries.items():
                if not (each.inherits_from or each.copied):
                    nodes[each.rule].append(self.graph.node(scope, key))
        self.entries = {rule: self._entry(rule, nodes[rule]) for rule in sorted(rules, key=lambda r: (r.order, r.path))}
        self.stated = {each.node: each for entry in self.entries.values() for each in entry.everywhere}
        for entry in self.entries.values():
            for rule in dict.fromkeys(node.definition.rule for node in entry.reads):
                if rule is not entry.rule and rule in self.entries:
                    entry.uses.append(self.entries[rule])
                    self.entries[rule].used_by.append(entry)
        self.chapters = self._chapters()
        for entry in self.entries.values():
            entry.uses.sort(key=lambda each: each.place)
            entry.used_by.sort(key=lambda each: each.place)

    def chapters_named(self, names: Sequence[str]) -> list[HandbookChapter]:
        known = [chapter.section.name for chapter in self.chapters if chapter.section.parent]
        if unknown := [name for name in names if name not in known]:
            raise InputError(*(Diagnostic(Origin("--method"), "", one_of(name, known)) for name in unknown))
        return [chapter for chapter in self.chapters if chapter.section.name in names or not names]

    def _entry(self, rule: Rule, nodes: list[Node]) -> RuleEntry:
        homes = sorted(self.book.homes(rule), key=lambda home: self._sections.index(home.top))
        declared = [scope for scope in self.book.root.walk() if scope.rule is rule and scope.parent]
        stated, notices = list(map(state, nodes)), [notices_of(self.graph, rule, home) for home in homes]
        reads = [node for each in stated for _, node in each.names]
        reads += [node for found in notices for notice in found for node in notice.names.values()]
        reads += [node for home in homes for node in read_by_figures(self.graph, rule, home)]
        reads += [node for scope in declared for node in read_by_scope(self.graph, scope)]
        tops = {scope.top for scope in (*homes, *(node.scope for node in nodes))}
        tops = tops - {self.book.root} or {scope.top for scope in declared}
        return RuleEntry(
            rule,
            stated,
            notices[0] if notices else [],
            reads,
            sorted(tops, key=self._sections.index),
            list({each.name: each for each in declared}.values()),
            [each for each in self.book.rows_from if each.rule is rule],
        )

    def _chapters(self) -> list[HandbookChapter]:
        grouped: dict[Scope, list[RuleEntry]] = {section: [] for section in self._sections}
        for entry in self.entries.values():
            grouped[self._section_of(entry)].append(entry)
        filled = [(section, entries) for section, entries in grouped.items() if entries]
        for number, (_, entries) in enumerate(filled, 1):
            for place, entry in enumerate(entries, 1):
                entry.place = number, place
        return [HandbookChapter(number, *each) for number, each in enumerate(filled, 1)]

    def _section_of(self, entry: RuleEntry) -> Scope:
        """Finds the first section in which a rule works.

        A rule outside all sections goes with its users, if they share one.
        """
        if entry.sections:
            return entry.sections[0]
        theirs = {user.sections[0] for user in entry.used_by if user.sections}
        return theirs.pop() if len(theirs) == 1 else self.book.root
