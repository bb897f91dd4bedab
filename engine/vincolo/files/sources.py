"""Where the files of a case come from: the disk, memory, or the attachments of a report."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path

from vincolo.files.disk import read_bytes
from vincolo.messages.diagnostic import InputError, Origin
from vincolo.messages.message import Message


class FileSource:
    """This one reads the disk. A file has a `path` there, and a `name` by which a report knows it."""

    # Whether a case may use the hazard grid that was imported on this computer.
    has_imported_grid = True

    def __init__(self) -> None:
        # The SHA-256 of each file that was read from the disk, by its real path.
        self.digests: dict[Path, str] = {}

    def read(self, name: str, path: Path, origin: Origin, key: str = "") -> bytes:
        """A failure is blamed on `origin` and `key`, the place that names the file."""
        content = read_bytes(path, origin, key)
        self.note(path, content)
        return content

    def note(self, path: Path, content: bytes) -> None:
        self.digests[path.resolve()] = hashlib.sha256(content).hexdigest()

    def has(self, name: str, path: Path) -> bool:
        return path.exists()

    def leads_out_of(self, folder: Path, path: Path) -> bool:
        """Tells whether a link takes a path that seems to be inside the folder out of it."""
        return not path.resolve().is_relative_to(folder.resolve())

    def name_of(self, naming_file: str, written: str) -> str | None:
        """Gives the name of the file at the path `written`, if this source has its own names."""
        return None

    @property
    def listed_cases(self) -> Mapping[str, str] | None:
        """The names of a portfolio's case files by their ids, if they are not to be searched for."""
        return None


class InMemory(FileSource):
    """It holds files by their paths, and knows no other."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        super().__init__()
        self._files = {os.path.normpath(path): content for path, content in files.items()}

    def read(self, name: str, path: Path, origin: Origin, key: str = "") -> bytes:
        if not self.has(name, path):
            raise InputError.at(origin, key, Message("file_not_held", path=path))
        return self._files[os.path.normpath(path)]

    def has(self, name: str, path: Path) -> bool:
        return os.path.normpath(path) in self._files

    def leads_out_of(self, folder: Path, path: Path) -> bool:
        return False


class Attachments(FileSource):
    """It holds what a report carries, by name. No path in those files can reach this computer's own."""

    has_imported_grid = False

    def __init__(
        self, files: Mapping[str, bytes], paths: Mapping[tuple[str, str], str], listed: Mapping[str, str]
    ) -> None:
        """`paths` gives the name that each path led to, by the file that holds the path and the path as written."""
        super().__init__()
        self._files, self._paths, self._listed = files, paths, listed

    def read(self, name: str, path: Path, origin: Origin, key: str = "") -> bytes:
        if name not in self._files:
            raise InputError.at(origin, key, Message("file_not_attached", path=path))
        return self._files[name]

    def has(self, name: str, path: Path) -> bool:
        return name in self._files

    def leads_out_of(self, folder: Path, path: Path) -> bool:
        return False

    def name_of(self, naming_file: str, written: str) -> str | None:
        return self._paths.get((naming_file, written))

    @property
    def listed_cases(self) -> Mapping[str, str] | None:
        return self._listed
