"""A document's numbered equations and tables, each with the rules that cite it or the reason that none does."""

from collections.abc import Iterator
from dataclasses import dataclass

from vincolo.messages.hints import one_of
from vincolo.messages.words import Words
from vincolo.rulebook import keys
from vincolo.rulebook.book import Rulebook, open_rulebook
from vincolo.rulebook.rule import Rule

KINDS = ("equations", "tables")


@dataclass(frozen=True)
class Numbered:
    kind: str
    number: str
    clause: str
    subject: Words
    rules: list[Rule]
    # Where this edition has no rule for it: the editions that have one, or else the reason.
    editions: list[str]
    reason: Words | None


def cited(book: Rulebook) -> dict[tuple[str, str, str], list[Rule]]:
    """Gives the rules behind each document, kind and number."""
    found: dict[tuple[str, str, str], list[Rule]] = {}
    for rule in book.rules:
        for key in dict.fromkeys(_numbers(rule)):
            found.setdefault(key, []).append(rule)
    return found


def _numbers(rule: Rule) -> Iterator[tuple[str, str, str]]:
    for citation in rule.citations:
        numbers = zip(KINDS, (citation.equation, citation.table), strict=True)
        yield from ((citation.source, kind, number) for kind, number in numbers if number)


def numbered_in(book: Rulebook) -> dict[str, list[Numbered]]:
    """Gives the numbered equations and tables of each document."""
    library = book.library
    citing = {name: cited(book if name == book.edition else open_rulebook(library, name)) for name in library.editions}
    lists = {name: fields for rule in book.rules for name, fields in rule.fields.tables("numbered_in").items()}
    found: dict[str, list[Numbered]] = {}
    for source, fields in lists.items():
        if source not in library.documents:
            raise fields.error("", one_of(source, library.documents))
        fields.only(KINDS)
        for kind, number, item in ((k, n, item) for k in KINDS for n, item in fields.tables(k).items()):
            item.only(keys.NUMBERED)
            key = source, kind, number
            editions = [name for name in citing if key in citing[name]]
            clause, subject, reason = item.get("clause", str), item.words("subject"), item.optional_words("no_rule")
            rules = citing[book.edition].get(key, [])
            found.setdefault(source, []).append(Numbered(kind, number, clause, subject, rules, editions, reason))
    return found
