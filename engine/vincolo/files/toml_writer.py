"""Changes one value of a TOML file, and leaves every other byte as it is."""

import codecs
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

import tomli
import tomlkit
from tomlkit.exceptions import TOMLKitError

from vincolo.files.toml_file import KeyPath, TomlFile
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message


def with_value(content: bytes, origin: Origin, path: KeyPath, value: object) -> bytes:
    """Gives the file with `value` at `path`, or without that key if `value` is None. Missing tables are added."""
    wanted = TomlFile(content, origin).data
    mark, encoding = _encoding_of(content)
    text = content.removeprefix(mark).decode(encoding)
    try:
        _put(wanted, path, value, dict)
        # A line that is added ends as the file's own lines do.
        for edited in _edits(text, path, value, "\r\n" if "\r\n" in text else "\n"):
            if _parses_to(edited, wanted):
                return mark + edited.encode(encoding)
    except (TOMLKitError, LookupError, TypeError, UnicodeEncodeError):
        pass
    raise InputError.at(origin, ".".join(map(str, path)), Message("cannot_edit"))


def _encoding_of(content: bytes) -> tuple[bytes, str]:
    marks = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
    for mark, encoding in marks.items():
        if content.startswith(mark):
            return mark, encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return b"", "cp1252"
    return b"", "utf-8"


def _put(document: Any, path: KeyPath, value: object, new_table: Any) -> None:
    *outer, key = path
    for part in outer:
        if isinstance(part, str) and part not in document:
            if value is None:
                return
            document[part] = new_table()
        document = document[part]
    if value is not None:
        document[key] = value
    elif key in document:
        del document[key]


def _edits(text: str, path: KeyPath, value: object, newline: str) -> Iterator[str]:
    """tomlkit may regroup tables that stand apart. So only the piece that it changes is put into the user's text."""
    document = tomlkit.parse(text)
    before = document.as_string()
    _put(document, path, value, tomlkit.inline_table if len(path) > 2 else tomlkit.table)
    after = document.as_string()
    start = _shared_length(before, after)
    kept = _shared_length(before[start:][::-1], after[start:][::-1])
    old, new = before[start : len(before) - kept], after[start : len(after) - kept]
    new = new.replace("\r\n", "\n").replace("\n", newline) if "\n" not in old else new
    if before == text:
        yield text[:start] + new + text[start + len(old) :]
        return
    lead = before[before.rfind("\n", 0, max(start - 1, 0)) + 1 : start]
    at = -1
    while (at := text.find(lead + old, at + 1)) >= 0:
        yield text[: at + len(lead)] + new + text[at + len(lead) + len(old) :]


def _parses_to(text: str, wanted: dict[str, Any]) -> bool:
    try:
        return tomli.loads(text) == wanted
    except tomli.TOMLDecodeError:
        return False


def _shared_length(one: str, other: str) -> int:
    return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))
