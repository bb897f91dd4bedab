"""What a row of a scope may hold, besides its inputs; and what to say of an input that it lacks."""

from functools import lru_cache

from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.definition import Definition
from vincolo.rulebook.scope import Scope, ScopeKind


def missing(definition: Definition) -> Message:
    meaning: Words | Message = definition.meaning
    if definition.choices:
        meaning = Message("meaning_with_choices", meaning=meaning, choices=", ".join(definition.choices))
    if definition.unit.text:
        meaning = Message("meaning_with_unit", meaning=meaning, unit=definition.unit.text)
    return Message("missing_input", meaning=meaning)


@lru_cache(maxsize=2048)
def listed_in(scope: Scope) -> dict[str, Scope]:
    """Gives the lists that a row of `scope` may hold: its own, and those further in that allow it."""
    return {
        inner.name: inner
        for inner in scope.walk()
        if inner.kind is ScopeKind.LIST
        and inner is not scope
        and (inner.parent is scope or inner.listed_from in scope.lineage)
    }


@lru_cache(maxsize=2048)
def nested_in(scope: Scope) -> list[str]:
    """Gives the keys under which a row of `scope` may hold a table."""
    children = [child for child in scope.children.values() if child.takes_input or child.kind is ScopeKind.SECTION]
    tables = [child.name for child in children if child.kind in (ScopeKind.SECTION, ScopeKind.GROUP, ScopeKind.NAMED)]
    return tables + [label for child in children for label in child.fixed_rows]


@lru_cache(maxsize=2048)
def spread_over(scope: Scope, key: str) -> Scope | None:
    """Gives the fixed rows further in over which `key = { X = ..., Y = ... }` spreads."""
    inner = (each for each in scope.walk() if each is not scope and each.kind is ScopeKind.FIXED)
    return next((each for each in inner if each.current(key) in each.inputs()), None)
