"""What a rule file says, whatever its comments, its layout and its path."""

import contextlib
import hashlib
from collections.abc import Collection
from functools import lru_cache

from vincolo.files.toml_file import TomlFile
from vincolo.formula.parser import FormulaError, parse
from vincolo.rulebook import keys
from vincolo.rulebook.fields import Fields


@lru_cache(maxsize=2048)
def identity(file: TomlFile) -> str:
    """Two files have one identity if they parse to the same rule."""
    data = {key: value for key, value in file.data.items() if key != "formerly" or isinstance(value, dict)}
    return hashlib.sha256(repr(canonical(data)).encode()).hexdigest()


def same_rule(one: TomlFile, other: TomlFile) -> bool:
    return one.text == other.text or identity(one) == identity(other)


def former_paths(file: TomlFile) -> tuple[str, ...]:
    """Gives the paths at which earlier releases had this file."""
    return () if isinstance(file.data.get("formerly"), dict) else Fields(file, (), file.data).texts("formerly")


def canonical(value: object, key: str = "", ignored: Collection[str] = ()) -> object:
    """Gives a TOML value in a form that its layout does not change. `key` is the one under which it stands."""
    if isinstance(value, dict):
        items = [(name, canonical(each, name, ignored)) for name, each in value.items() if name not in ignored]
        return items if key in keys.ORDERED else sorted(items, key=lambda item: item[0])
    if isinstance(value, list):
        return tuple(canonical(each, "", ignored) for each in value)
    if isinstance(value, str) and key in keys.FORMULAS:
        with contextlib.suppress(FormulaError):
            return parse(value).tree
    if isinstance(value, str):
        return " ".join(value.split())
    return value
