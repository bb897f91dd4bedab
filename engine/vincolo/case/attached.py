"""Reading a case from what a report carries, and from nothing else."""

import contextlib
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from vincolo.files.disk import DISK_CLOSED, read_bytes
from vincolo.messages.diagnostic import Origin
from vincolo.rulebook.library import Library


@dataclass(frozen=True, slots=True)
class Attached:
    """`files` and `paths` are as a case had them. `listed` gives a portfolio's case file by its id."""

    library: Library
    files: Mapping[str, bytes]
    paths: Mapping[tuple[str, str], str]
    listed: Mapping[str, str]


ATTACHED: ContextVar[Attached | None] = ContextVar("attached", default=None)


@contextlib.contextmanager
def only_from(attached: Attached) -> Iterator[None]:
    """The grid is opened when a rule needs it, so a case must be evaluated in here too."""
    opened, closed = ATTACHED.set(attached), DISK_CLOSED.set(True)
    try:
        yield
    finally:
        ATTACHED.reset(opened)
        DISK_CLOSED.reset(closed)


def read_named(name: str, path: Path, origin: Origin, key: str = "") -> bytes:
    attached = ATTACHED.get()
    return attached.files[name] if attached and name in attached.files else read_bytes(path, origin, key)
