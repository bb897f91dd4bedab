"""Puts a finished English message into Italian, by finding the template that it was made from."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import click
import tomli

from vincolo import resources
from vincolo.cli.options import PACKS
from vincolo.messages.diagnostic import InputError

FOLDER = resources.TEMPLATES / "words" / "terminal-it"
# In the Italian: {} copies a part, {+} translates it, {?} translates it if it can, and {-} drops it.
SLOT = re.compile(r"\{([-+?]?)\}")
_ENDING_OPENERS = tuple(";:,. ")
# What problems.quoted makes of a user's value, cut short or whole.
_QUOTED = re.compile(r"""['"].{76}\.\.\.|'(?:[^'\\]|\\.){0,200}'|"(?:[^"\\]|\\.){0,200}\"""")
_DEEPEST = 6


@dataclass(frozen=True)
class _Template:
    literals: Sequence[str]
    italian: str

    def parts(self, text: str) -> list[str] | None:
        """What stands for each {}. One pass from the left, so a long text costs no more than its length."""
        first, *rest = self.literals
        if not rest:
            return [] if text == first else None
        at, end = len(first), len(text) - len(rest[-1])
        if at > end or not text.startswith(first) or not text.endswith(rest[-1]):
            return None
        parts = []
        for literal in rest[:-1]:
            if (found := text.find(literal, _past_quote(text, at), end)) < 0:
                return None
            parts.append(text[at:found])
            at = found + len(literal)
        return [*parts, text[at:end]]


def _past_quote(text: str, at: int) -> int:
    return found.end() if (found := _QUOTED.match(text, at)) else at


class Catalogue:
    def __init__(self, messages: Mapping[str, str], results: Mapping[str, str]) -> None:
        self.results, self._messages = results, messages
        ordered = sorted(messages, key=lambda english: -len(english.replace("{}", "")))
        templates = [_Template(english.split("{}"), messages[english]) for english in ordered]
        self._endings = [each for each in templates if each.literals[0].startswith(_ENDING_OPENERS)]
        self._wholes = [each for each in templates if not each.literals[0].startswith(_ENDING_OPENERS)]

    def translate(self, message: str) -> str:
        """In English still, if no template fits."""
        return self._translate(message, _DEEPEST) or message

    def with_endings(self, text: str, depth: int = _DEEPEST) -> str:
        """A name or a value as it is, with any hints that follow it translated."""
        for head, ending in self._cuts(text, depth):
            return self.with_endings(head, depth - 1) + ending
        return text

    def _translate(self, text: str, depth: int) -> str | None:
        if depth <= 0:
            return None
        # A rule's word such as "none" or "type" must not displace the catalogue's.
        if known := None if text in self._messages else _rule_words().get(text):
            return known
        cuts = list(self._cuts(text, depth))
        # A known message with an ending counts as a template of that much literal text.
        fixed = max((len(head) for head, _ in cuts if head in self._messages), default=0)
        for template in self._wholes:
            if sum(map(len, template.literals)) < fixed:
                break
            if (filled := self._fill(template, text, depth)) is not None:
                return filled
        for head, ending in cuts:
            if start := self._translate(head, depth - 1):
                return start + ending
        return None

    def _cuts(self, text: str, depth: int) -> Iterator[tuple[str, str]]:
        """Each way to read the text as a head and a known ending, the latter translated."""
        for template in self._endings if depth > 0 else ():
            cut = text.rfind(template.literals[0], _past_quote(text, 0))
            if cut >= 0 and (ending := self._fill(template, text[cut:], depth)) is not None:
                yield text[:cut], ending

    def _fill(self, template: _Template, text: str, depth: int) -> str | None:
        if (parts := template.parts(text)) is None:
            return None
        pieces = SLOT.split(template.italian)
        for place, (part, mark) in enumerate(zip(parts, pieces[1::2], strict=True)):
            italian = self._translate(part, depth - 1) if mark in ("+", "?") else None
            if italian is None and mark == "+":
                return None
            closes = place == len(parts) - 1 and not template.literals[-1]
            kept = italian or (self.with_endings(part, depth - 1) if closes or mark == "?" else part)
            pieces[2 * place + 1] = "" if mark == "-" else kept
        return "".join(pieces)


def entries() -> dict[str, dict[str, str]]:
    """By the name of their file."""
    return {path.stem: tomli.loads(path.read_text(encoding="utf-8")) for path in sorted(FOLDER.glob("*.toml"))}


@cache
def italian() -> Catalogue:
    files = entries()
    results = files.pop("results")
    return Catalogue({english: text for file in files.values() for english, text in file.items()}, results)


def _rule_words() -> Mapping[str, str]:
    """Messages quote the rules, which hold their own Italian. A command notes its rules when it has their folders."""
    context = click.get_current_context(silent=True)
    return _words_of(context.meta[PACKS]) if context and PACKS in context.meta else {}


@cache
def _words_of(packs: tuple[Path, ...]) -> dict[str, str]:
    from vincolo.evaluation.constructs.lookup import OUTSIDE
    from vincolo.rulebook.library import Library

    found = {OUTSIDE.en: OUTSIDE.it}
    # Broken rules may be the very thing that is being reported.
    with contextlib.suppress(InputError):
        waiting: list[object] = [file.data for file in Library(packs).files.values()]
        for value in waiting:
            if isinstance(value, list):
                waiting += value
            elif isinstance(value, dict):
                waiting += value.values()
                if isinstance(value.get("en"), str) and isinstance(value.get("it"), str):
                    found.setdefault(" ".join(value["en"].split()), " ".join(value["it"].split()))
    return found
