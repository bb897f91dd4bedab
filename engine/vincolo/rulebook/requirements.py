"""What the prose of a norm requires, and whether a rule, a question, a warning or a stated limit answers it."""

from dataclasses import dataclass

from vincolo.messages.hints import nearest
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook import keys
from vincolo.rulebook.book import Rulebook
from vincolo.rulebook.fields import Fields
from vincolo.rulebook.library import moved_rules
from vincolo.rulebook.rule import Rule

# For each kind but a limit, the lists of which every rule that it names must have one. None is asked of a plain rule.
_KINDS = {"rule": (), "question": ("questions",), "warning": ("warnings", "reservations", "controls", "omissions")}


@dataclass(frozen=True)
class Requirement:
    clause: str
    text: Words
    kind: str
    rules: list[Rule]
    # The editions that have its rules, if this one has none of them.
    editions: list[str]
    limit: Words | None


def requirements_of(book: Rulebook) -> dict[str, list[Requirement]]:
    """Gives the requirements by document.

    Raises InputError if one names a rule that does not exist, or is not of its kind.
    """
    found: dict[str, list[Requirement]] = {}
    for fields in (each for rule in book.rules for each in rule.fields.rows("requirements")):
        fields.only(keys.REQUIREMENT)
        found.setdefault(fields.choice("source", list(book.library.documents)), []).append(_requirement(book, fields))
    return found


def _requirement(book: Rulebook, fields: Fields) -> Requirement:
    kinds = [kind for kind in (*_KINDS, "limit") if kind in fields]
    if len(kinds) != 1:
        raise fields.error("", Message("one_kind_of_answer"))
    kind, files = kinds[0], book.library.files
    moved = moved_rules(files)
    paths = [moved.get(path, path) for path in fields.texts(kind)] if kind in _KINDS else []
    for path in paths:
        if path not in files:
            raise fields.error(kind, Message("unknown_rule", path=path, hint=nearest(path, files)))
        # A user's rule may have dropped the warning of the shipped one that it replaces.
        if _KINDS[kind] and path not in book.library.own and not files[path].data.keys() & _KINDS[kind]:
            raise fields.error(kind, Message("rule_lacks_answer", path=path, kind=kind))
    rules = [rule for path in paths for rule in book.rules if rule.path == path]
    editions = [] if rules else sorted({name for path in paths for name in files[path].data.get("editions", ())})
    return Requirement(
        fields.get("clause", str), fields.words("text"), kind, rules, editions, fields.optional_words("limit")
    )
