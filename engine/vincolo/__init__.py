"""Seismic assessment of Italian heritage masonry. The public API is `assess`, its trace, and `InputError`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from vincolo.messages.diagnostic import InputError

if TYPE_CHECKING:
    from vincolo.trace.trace import Trace

__all__ = ["InputError", "assess"]


def assess(
    path: str | os.PathLike[str],
    *,
    settings: Mapping[str, str] | None = None,
    edition: str | None = None,
    rules: Sequence[str | os.PathLike[str]] = (),
) -> Trace:
    """Evaluates a case file. The keywords do what `--set`, `--edition` and `--rules` do."""
    # Imported here so that `vincolo --help` does not wait for sympy.
    from vincolo.case.reader import case_reader
    from vincolo.trace.assessment import evaluate

    folders = [rules] if isinstance(rules, str | os.PathLike) else rules
    return evaluate(case_reader(Path(path), edition, [Path(folder) for folder in folders])(settings or {}))
