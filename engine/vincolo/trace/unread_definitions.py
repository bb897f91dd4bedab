"""Finds the definitions of a user's rules that have no effect, as one with a misspelt name has none."""

import contextlib
import re
from functools import lru_cache

from vincolo.files.toml_file import KeyPath
from vincolo.messages.diagnostic import Diagnostic, InputError, Severity
from vincolo.messages.hints import nearest
from vincolo.messages.message import Message
from vincolo.rulebook import keys
from vincolo.rulebook.library import open_library
from vincolo.rulebook.rule import Role, Rule
from vincolo.rulebook.scope import Entry, PrintedAs, Scope
from vincolo.trace.compiled_rules import CompiledRules


@lru_cache(maxsize=4)
def unread_definitions(rules: CompiledRules) -> list[Diagnostic]:
    places: dict[tuple[Rule, KeyPath], list[tuple[Scope, Entry]]] = {}
    for scope in rules.book.root.walk():
        for entry in scope.entries.values():
            if not entry.rule.shipped:
                places.setdefault((entry.rule, entry.fields.path), []).append((scope, entry))
    warnings = []
    for (rule, path), found in places.items():
        scope, entry = found[0]
        if not any(_has_a_use(*each) for each in found) and not _is_read(rules, found):
            shipped = [key for outer in scope.lineage for key, each in outer.entries.items() if each.rule.shipped]
            meant = nearest(entry.key, [key for key in shipped if key != entry.key])
            hint = Message("hint_meant", name=meant.parameters["name"]) if meant else None
            cause = Message("unread_definition", path=rule.path, name=entry.key, hint=hint)
            warnings.append(Diagnostic(rule.file.origin_of(path), "", cause, Severity.WARNING))
    return warnings


def _has_a_use(scope: Scope, entry: Entry) -> bool:
    """Tells whether it is a result, is there to be printed, or takes the place of a shipped definition."""
    if entry.replaces or entry.key in scope.results or entry.rule.role is Role.PRESENTATION:
        return True
    if entry.is_input and scope.top.printed_as is not PrintedAs.INPUTS:
        return True
    installed = open_library().files.get(entry.rule.path)
    return installed is not None and _mentions(installed.text, entry.key)


def _is_read(rules: CompiledRules, found: list[tuple[Scope, Entry]]) -> bool:
    """Compiles only the rules whose text has its name. One that is broken is reported where it is needed."""
    names = (found[0][1].key, *found[0][1].former_names)
    nodes = {rules.graph.node(scope, entry.key) for scope, entry in found}
    for rule in (each for each in rules.book.rules if any(_mentions(each.file.text, name) for name in names)):
        if not nodes.isdisjoint(rules.graph.named) or _names_it(rule.file.data, names[0]):
            return True
        with contextlib.suppress(InputError):
            rules.compile(rule)
    return not nodes.isdisjoint(rules.graph.named)


def _names_it(value: object, name: str, naming: bool = False) -> bool:
    if isinstance(value, dict):
        return any(_names_it(each, name, naming or key in keys.NAMING) for key, each in value.items())
    if isinstance(value, list):
        return any(_names_it(each, name, naming) for each in value)
    return naming and isinstance(value, str) and _mentions(value, name)


def _mentions(text: str, name: str) -> bool:
    return name in text and bool(re.search(rf"\b{re.escape(name)}\b", text))
