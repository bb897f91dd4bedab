"""Keeps a folder of parsed TOML files as JSON, which is read several times as fast."""

import hashlib
import json
from collections.abc import Sequence

from vincolo.files.cache import DiskCache
from vincolo.files.toml_file import TomlFile, WrittenFloat
from vincolo.messages.diagnostic import Origin

_CACHE = DiskCache("rules", __file__, most_entries=1)


def parse_cached(files: Sequence[tuple[Origin, bytes]]) -> list[TomlFile]:
    """The cache is keyed by the files' contents, so it holds nothing about a file that has changed."""
    key = hashlib.sha256(b"\0".join(content for _, content in files)).hexdigest()
    texts = _CACHE.get(key, lambda: [_as_json(TomlFile(content, origin).data) for origin, content in files])
    parsed = []
    for (origin, content), text in zip(files, texts, strict=True):
        try:
            parsed.append(TomlFile(content, origin, json.loads(text, parse_float=WrittenFloat)))
        except json.JSONDecodeError:
            # The file has a value that JSON cannot spell, such as a date or +1.0.
            parsed.append(TomlFile(content, origin))
    return parsed


def _as_json(value: object) -> str:
    """Unlike `json.dumps`, this keeps the digits with which a number was written."""
    if isinstance(value, dict):
        return "{" + ",".join(f"{json.dumps(key)}:{_as_json(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_as_json, value)) + "]"
    if isinstance(value, WrittenFloat):
        return value.text
    return json.dumps(value) if isinstance(value, str | int) else "?"
