"""Which language the terminal speaks, and its words in that language."""

from __future__ import annotations

import contextlib
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from typing import Any

from vincolo.messages.message import Message
from vincolo.messages.words import LANGUAGES

_WINDOWS_ITALIAN, _WINDOWS_PRIMARY_LANGUAGE = 0x10, 0x3FF

_asked: ContextVar[str | None] = ContextVar("asked", default=None)
_spoken = ContextVar("spoken", default="en")


def spoken() -> str:
    """Gives the terminal's language."""
    return _spoken.get()


def document_language() -> str:
    return _asked.get() or "it"


@contextlib.contextmanager
def speaking(arguments: Sequence[str]) -> Iterator[None]:
    """Reads --lang ahead of click, whose own errors come before any option has its value."""
    wanted = None
    for argument, following in zip(arguments, [*arguments[1:], ""], strict=False):
        if argument == "--":
            break
        name, equals, value = argument.partition("=")
        if name == "--lang" and (value := value if equals else following) in LANGUAGES:
            wanted = value
    asked, chosen = _asked.set(wanted), _spoken.set(wanted or _locale_language())
    try:
        yield
    finally:
        _asked.reset(asked)
        _spoken.reset(chosen)


def _locale_language() -> str:
    """Reads the locale as gettext does: the preferences in LANGUAGE come first, unless the locale is C."""
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    preferred = [] if locale in ("C", "POSIX") else os.environ.get("LANGUAGE", "").split(":")
    for name in (*preferred, locale or _windows_language()):
        if (code := re.split(r"[-_.@]", name.lower())[0]) in (*LANGUAGES, "italian"):
            return code[:2]
    return "en"


def _windows_language() -> str:
    if sys.platform != "win32":
        return ""
    import ctypes

    identifier = ctypes.windll.kernel32.GetUserDefaultUILanguage()
    return "it" if identifier & _WINDOWS_PRIMARY_LANGUAGE == _WINDOWS_ITALIAN else ""


def say(code: str, /, **parameters: Any) -> str:
    """Words a message in the terminal's language."""
    return Message(code, **parameters).text(spoken())


def decimal(digits: str) -> str:
    return digits.replace(".", ",") if spoken() == "it" else digits
