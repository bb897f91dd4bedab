"""Reading users' files and writing outputs without ever leaving half of one."""

import codecs
import contextlib
import hashlib
import os
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from vincolo.files import limits
from vincolo.messages.diagnostic import InputError, Origin, Problem

# Set while a report's attachments are computed: no path in them may reach this computer's files.
DISK_CLOSED: ContextVar[bool] = ContextVar("disk_closed", default=False)
_NOTED: ContextVar[dict[Path, str] | None] = ContextVar("noted", default=None)


@contextlib.contextmanager
def noting_reads(noted: dict[Path, str]) -> Iterator[None]:
    """Gives `noted` the SHA-256 of every file that is read meanwhile."""
    token = _NOTED.set(noted)
    try:
        yield
    finally:
        _NOTED.reset(token)


def read_bytes(path: Path, origin: Origin, key: str = "") -> bytes:
    """The file's content. A failure is blamed on `origin`, the place that names the file."""
    if DISK_CLOSED.get():
        raise InputError(Problem(origin, key, f"{path} is not attached to the report"))
    try:
        if path.is_file() and path.stat().st_size <= limits.FILE_BYTES:
            content = path.read_bytes()
            if (noted := _NOTED.get()) is not None:
                noted[path.resolve()] = hashlib.sha256(content).hexdigest()
            return content
        if path.is_file():
            cause = f"it is larger than {limits.FILE_BYTES // 10**6} MB"
        else:
            cause = "it is not a file" if path.exists() else "no such file"
            # In double quotes, TOML reads the start of \tabella.csv as a tab.
            cause += "; in a path use / or single quotes" * (not str(path).isprintable())
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
    shown = path if str(path).isprintable() else repr(str(path))[1:-1]
    raise InputError(Problem(origin, key, f"cannot read {shown}: {cause}"))


def decode(content: bytes, origin: Origin) -> str:
    """Text as editors and spreadsheets save it: marked UTF-16, UTF-8, or else Windows-1252."""
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if marked else ("utf-8-sig", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(Problem(origin, "", "this is not a text file that can be read; save it as UTF-8"))


def write_atomically(path: Path, content: bytes) -> None:
    scratch = path.with_name(f".{path.name[:100]}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with scratch.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        hint = "; if it is open in another program, close it" if isinstance(error, PermissionError) else ""
        raise InputError(Problem(Origin(str(path)), "", f"cannot write it: {error.strerror}{hint}")) from None
