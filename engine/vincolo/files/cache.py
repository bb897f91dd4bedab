"""Answers that are slow to work out, kept on disk as JSON: those of sympy and pint, and the parsed shipped rules.

A file is believed only if it is whole, and was written by the same version of the module that owns it. Otherwise it is
ignored, and the answers are worked out again.
"""

import atexit
import contextlib
import hashlib
import json
import os
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from vincolo.files.disk import write_atomically
from vincolo.messages.diagnostic import InputError


class DiskCache:
    def __init__(self, name: str, owner: str, most_entries: int = 5000) -> None:
        """`owner` is the path of the source file that works the answers out."""
        self._name, self._owner, self._most_entries = name, Path(owner), most_entries
        self._changed = False

    def get(self, key: str, work_out: Callable[[], Any]) -> Any:
        """The answer must be made of lists, texts and numbers."""
        if key not in self._entries:
            self._entries[key] = work_out()
            if not self._changed:
                atexit.register(self.save)
                self._changed = True
        return self._entries[key]

    def save(self) -> None:
        """A cache that cannot be written costs only time, so that is no error."""
        body = json.dumps(dict(list(self._entries.items())[-self._most_entries :])).encode()
        with contextlib.suppress(InputError, OSError):
            write_atomically(self._path, self._seal(body) + b"\n" + body)

    @cached_property
    def _path(self) -> Path:
        folder = os.environ.get("VINCOLO_CACHE") or user_cache_path("vincolo", appauthor=False)
        return Path(folder) / f"{self._name}.cache"

    @cached_property
    def _entries(self) -> dict[str, Any]:
        with contextlib.suppress(OSError, ValueError):
            seal, _, body = self._path.read_bytes().partition(b"\n")
            if seal == self._seal(body):
                return dict(json.loads(body))
        return {}

    def _seal(self, body: bytes) -> bytes:
        return hashlib.sha256(self._owner.read_bytes() + body).hexdigest().encode()
