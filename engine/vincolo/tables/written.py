"""Values and rows as a file holds them, before the rules have read them."""

from dataclasses import dataclass

from vincolo.formula.quantities import DecimalMark
from vincolo.messages.diagnostic import Origin
from vincolo.messages.words import Words


# These are not frozen, because a large case makes very many and freezing triples their cost.
@dataclass(slots=True, unsafe_hash=True)
class Written:
    """A value as a file or the command line holds it. Inside a TOML table or list, each item is one too."""

    value: object
    origin: Origin
    unit: str | None = None
    mark: DecimalMark = None


@dataclass(slots=True)
class Record:
    fields: dict[str, Written]
    origin: Origin
    title: Words | None = None
    # A row that the rules supply, where the case leaves a list out.
    supplied: bool = False
    # The name that it shares with other rows of its list.
    shared_name: str = ""
