"""A ranking: a column of values for each thing shown, the rows refused, and the warnings."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vincolo.messages.diagnostic import Diagnostic
from vincolo.messages.message import Message
from vincolo.messages.words import Words
from vincolo.ranking.portfolio import Portfolio
from vincolo.trace.notices import Notice

Columns = dict[str, NDArray[Any]]
# Columns that no rule gives.
RANK, TYPE, BOUND, HAZARD, EDITION = "rank", "type", "bound", "hazard", "edition"
# Figures keep so many digits, and are ordered as they then read.
DIGITS = 10


@dataclass
class Shared:
    """A warning, in the words of the first building that raised it, and the ids of all that did."""

    notice: Notice
    ids: list[str] = field(default_factory=list)


@dataclass
class Ranking:
    portfolio: Portfolio
    # A number is in its definition's unit, and NaN where there is none.
    columns: Columns = field(default_factory=dict)
    refused: list[Diagnostic] = field(default_factory=list)
    refused_buildings: int = 0
    warnings: dict[Message, Shared] = field(default_factory=dict)
    unverified: dict[str, Words] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.columns.get(RANK, ()))

    def warn(self, notice: Notice, ids: list[str]) -> None:
        self.warnings.setdefault(notice.pattern, Shared(notice)).ids += ids

    def heading(self, name: str) -> str:
        """Gives a column's heading with its unit, as a case's own tables have it."""
        scheme = self.portfolio.scheme
        unit = next((each.definition.unit.text for each in scheme.columns if each.name == name), "")
        return f"{name} [{unit}]" if unit and name not in scheme.position else name

    def plain(self, name: str) -> list[Any]:
        """Gives a column as Python values, with None where a number is lacking."""
        column = self.columns[name]
        if column.dtype != float:
            return list(column.tolist())
        return [None if each != each else int(each) if each.is_integer() else each for each in column.tolist()]


def significant(numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(DIGITS - 1 - np.floor(np.log10(abs(numbers))), 0, 22)
    return np.asarray(np.round(numbers * scale) / scale)
