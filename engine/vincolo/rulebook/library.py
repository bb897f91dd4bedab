"""Every rule file of every edition: the shipped ones, overlaid by users' folders."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from vincolo import resources
from vincolo.files.disk import read_bytes
from vincolo.files.toml_file import TomlFile
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.rulebook.fields import Fields


@dataclass(frozen=True, slots=True)
class Document:
    short: Words
    title: Words


class Library:
    """Every rule file, of every edition: those shipped, overlaid by users' folders."""

    def __init__(
        self, packs: Sequence[Path] = (), exactly: Mapping[str, TomlFile] | None = None, own: Collection[str] = ()
    ) -> None:
        """`exactly` stands in for the shipped files; `own` names those of them that were a user's."""
        shipped = _shipped(resources.RULES) if exactly is None else exactly
        self.files = dict(shipped)
        for pack in packs:
            self.files |= _read_folder(pack)
        self.own = {path for path, file in self.files.items() if path not in shipped or file.text != shipped[path].text}
        self.own |= set(own)
        # The file that names the editions comes first, and so its documents head a report's list.
        files = sorted(self.files.values(), key=lambda file: "\nedition = " not in file.text.partition("[starters")[0])
        self._documents = {
            name: fields for file in files for name, fields in Fields(file, (), file.data).tables("documents").items()
        }
        self.editions = [name for name, fields in self._documents.items() if "edition" in fields]
        self.default_edition = next(
            (name for name in self.editions if self._documents[name].data["edition"] == "default"), self.editions[0]
        )

    @cached_property
    def documents(self) -> dict[str, Document]:
        for fields in self._documents.values():
            fields.only(("short", "title", "edition"))
        return {name: Document(each.words("short"), each.words("title")) for name, each in self._documents.items()}


@cache
def _shipped(folder: Path) -> dict[str, TomlFile]:
    return _read_folder(folder)


def _read_folder(folder: Path) -> dict[str, TomlFile]:
    paths = sorted(folder.rglob("*.toml"), key=Path.as_posix) if folder.is_dir() else []
    if not paths:
        raise InputError.at(Origin(str(folder)), "", Message("not_a_rule_folder"))
    origins = {path: Origin(path.relative_to(folder).as_posix(), path=str(path)) for path in paths}
    return {origin.file: TomlFile(read_bytes(path, origin), origin) for path, origin in origins.items()}
