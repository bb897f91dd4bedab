"""Seismic assessment of Italian heritage masonry. The public API is `assess`, `LiveCase` and `InputError`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from vincolo.messages.diagnostic import InputError

if TYPE_CHECKING:
    from vincolo.live_case import LiveCase
    from vincolo.trace.trace import Trace

__all__ = ["InputError", "LiveCase", "assess"]


def assess(
    path: str | os.PathLike[str],
    *,
    settings: Mapping[str, str] | None = None,
    edition: str | None = None,
    rules: Sequence[str | os.PathLike[str]] = (),
) -> Trace:
    """Evaluates a case file. The keywords do what `--set`, `--edition` and `--rules` do."""
    # Imported here so that `vincolo --help` does not wait for sympy.
    from vincolo.live_case import LiveCase, shared_memory

    live = LiveCase(path, settings=settings, edition=edition, rules=rules)
    live.memory = shared_memory(live.library)
    return live.trace


def __getattr__(name: str) -> object:
    if name != "LiveCase":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from vincolo.live_case import LiveCase

    return LiveCase
