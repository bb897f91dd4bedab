"""Typed access to one table of a rule file, with errors that name the file and the key."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, TypeVar

from vincolo.files.toml_file import KeyPath, TomlFile
from vincolo.formula.parser import parse
from vincolo.formula.quantities import Quantity, read_quantity
from vincolo.formula.tree import Formula
from vincolo.formula.units import Unit, parse_unit
from vincolo.messages.diagnostic import InputError
from vincolo.messages.hints import nearest, one_of, quoted
from vincolo.messages.message import Message, MessageError
from vincolo.messages.words import LANGUAGES, Words

_T = TypeVar("_T")
_Word = TypeVar("_Word", bound=StrEnum)
_SORTS: dict[type, Message] = {
    str: Message("kind_text"),
    bool: Message("kind_true_or_false"),
    int: Message("kind_whole_number"),
    list: Message("kind_list"),
    dict: Message("kind_table"),
}


@dataclass(slots=True)
class Located(Generic[_T]):
    """A name or a formula with its place in a rule file, since its faults show only when its names are resolved."""

    value: _T
    table: "Fields"
    key: str

    def error(self, cause: Message) -> InputError:
        return self.table.error(self.key, cause)

    def blame(self) -> "_Blame":
        return self.table.blame(self.key)


@dataclass(slots=True)
class _Blame:
    table: "Fields"
    key: str

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, MessageError):
            raise self.table.error(self.key, error.cause) from None


@dataclass(slots=True)
class Fields:
    file: TomlFile
    path: KeyPath
    data: dict[str, Any]

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def error(self, key: str, message: Message) -> InputError:
        path = (*self.path, key) if key else self.path
        name = ".".join(str(part + 1) if isinstance(part, int) else part for part in path)
        return InputError.at(self.file.origin_of(path), name, message)

    def blame(self, key: str) -> _Blame:
        """Gives a context in which a fault in a formula, unit or quantity becomes an error on `key`."""
        return _Blame(self, key)

    def only(self, allowed: Collection[str]) -> None:
        for key in self.data:
            if key not in allowed:
                raise self.error(key, Message("unknown_key", hint=nearest(key, allowed)))

    def without(self, keys: Iterable[str]) -> "Fields":
        dropped = set(keys)
        return Fields(self.file, self.path, {key: value for key, value in self.data.items() if key not in dropped})

    def get(self, key: str, sort: type[_T], default: _T | None = None) -> _T:
        value = self.data.get(key, default)
        if value is None:
            raise self.error(key, Message("missing_key"))
        if not isinstance(value, sort):
            raise self.error(key, Message("wrong_value", expected=_SORTS[sort], found=quoted(value)))
        return value

    def choice(self, key: str, options: Iterable[str], default: str | None = None) -> str:
        value, listed = self.get(key, str, default), list(options)
        if value not in listed:
            raise self.error(key, one_of(value, listed))
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        """Reads a list of strings. One string stands for a list of one."""
        values = [self.data[key]] if isinstance(self.data.get(key), str) else self.get(key, list, [])
        if not all(isinstance(value, str) for value in values):
            raise self.error(key, Message("not_a_list_of_texts"))
        return tuple(values)

    def table(self, key: str) -> "Fields":
        return Fields(self.file, (*self.path, key), self.get(key, dict, {}))

    def tables(self, key: str) -> dict[str, "Fields"]:
        outer = self.table(key)
        return {name: outer.table(name) for name in outer.data}

    def rows(self, key: str) -> list["Fields"]:
        rows = self.get(key, list, [])
        if not all(isinstance(row, dict) for row in rows):
            raise self.error(key, Message("not_a_list_of_tables"))
        return [Fields(self.file, (*self.path, key, index), row) for index, row in enumerate(rows)]

    def words(self, key: str) -> Words:
        if not isinstance(self.data.get(key, {}), dict):
            raise self.error(key, Message("translations_needed", key=key))
        table = self.table(key)
        table.only(LANGUAGES)
        return table.title()

    def title(self) -> Words:
        """This table's own `it` and `en`."""
        texts = [" ".join(self.get(language, str, "").split()) for language in LANGUAGES]
        for language, text in zip(LANGUAGES, texts, strict=True):
            if not text:
                raise self.error(language, Message("missing_translation"))
        return Words(*texts)

    def words_or_text(self, key: str) -> Words:
        """One text serves both languages, as a reference to a publication may."""
        return Words(text, text) if isinstance(text := self.data.get(key), str) else self.words(key)

    def optional_words(self, key: str) -> Words | None:
        return self.words(key) if key in self else None

    def formula(self, key: str) -> Located[Formula]:
        with self.blame(key):
            return Located(parse(self.get(key, str)), self, key)

    def optional_formula(self, key: str) -> Located[Formula] | None:
        return self.formula(key) if key in self else None

    def name(self, key: str) -> Located[str]:
        return Located(self.get(key, str), self, key)

    def optional_name(self, key: str) -> Located[str] | None:
        return self.name(key) if key in self else None

    def keyword(self, key: str, options: Iterable[_Word], default: _Word | None = None) -> _Word:
        by_value = {each.value: each for each in options}
        return by_value[self.choice(key, by_value, default)]

    def optional_keyword(self, key: str, options: Iterable[_Word]) -> _Word | None:
        return self.keyword(key, options) if key in self else None

    def unit(self, key: str) -> Unit:
        with self.blame(key):
            return parse_unit(self.get(key, str, ""))

    def quantity(self, key: str, unit: Unit) -> Quantity:
        with self.blame(key):
            return read_quantity(self.data.get(key), unit)
