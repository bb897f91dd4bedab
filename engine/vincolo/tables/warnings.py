"""What a report must say of how a file was read, where its author could have meant otherwise."""

import re
from collections.abc import Sequence

from vincolo.formula.quantities import could_be_thousands
from vincolo.formula.units import Unit
from vincolo.messages.diagnostic import Origin
from vincolo.messages.words import Words
from vincolo.tables.written import Record, Remark

UNUSED = Words("Colonne non utilizzate: {}.", "Columns that are not used: {}.")
UNHEADED = Words("Colonne senza intestazione, non utilizzate: {}.", "Columns with no header, which are not used: {}.")
TOTALS = Words("Totali esclusi dal calcolo: riga {}.", "Totals left out: line {}.")
NOTES = Words("Note escluse dal calcolo: riga {}.", "Notes left out: line {}.")
LIKE_TOTALS = Words(
    "Riga {}: sembra un totale, ma è contata come un dato. Se è un totale, eliminarla.",
    "Line {}: it looks like a total, but is counted as data. If it is a total, delete it.",
)
HIDDEN = Words("Anche le righe nascoste sono contate: riga {}.", "Hidden rows are counted too: line {}.")
MERGED = Words(
    "Il valore di una cella unita vale per ciascuna delle celle che copre: {}.",
    "A merged cell's figure holds for each of the cells that it covers: {}.",
)
THOUSANDS = Words(
    "Il punto è letto come separatore decimale in {}. Se separa le migliaia, toglierlo.",
    "The point is read as a decimal mark in {}. If it marks thousands, take it out.",
)
_MOST_LISTED = 12
_QUANTITY = re.compile(r"(-?\d+([.,])\d+) ?[^\s\d]\S{0,12}")
_ROUND_FORCE = re.compile(r"00 ?(kN|daN|N|kgf?)([*·]?m)?$", re.IGNORECASE)


def remarks(origin: Origin, words: Words, items: Sequence[object]) -> list[Remark]:
    """None if there are no `items`."""
    listed = ", ".join(map(str, items[:_MOST_LISTED])) + ", …" * (len(items) > _MOST_LISTED)
    said = Words(*(f"File {origin.file}. {text.format(listed)}" for text in (words.it, words.en)))
    return [Remark("", said, origin if words in (UNUSED, UNHEADED) else None)] if items else []


def weighed(unit: Unit) -> Remark:
    words = Words(
        f"I valori scritti in {unit.for_mass} sono letti come {unit.text}, con 1 kgf = 9,80665 N.",
        f"Values written in {unit.for_mass} are read as {unit.text}, with 1 kgf = 9.80665 N.",
    )
    return Remark("", words)


def doubtful_in_case(record: Record) -> list[Remark]:
    """A quantity such as "1.234 m" among decimal commas; and anywhere, a round force such as "19.000 daN"."""
    waiting, figures = list(record.fields.values()), []
    for written in waiting:
        if isinstance(written.value, dict | list):
            waiting += written.value.values() if isinstance(written.value, dict) else written.value
        elif isinstance(written.value, str) and (found := _QUANTITY.fullmatch(written.value)):
            figures.append((found[1], found[2], found[0]))
    commas = any(mark == "," for _, mark, _ in figures)
    doubtful = [text for digits, mark, text in figures if mark == "." and could_be_thousands(digits, ".")]
    return remarks(record.origin, THOUSANDS, [f'"{text}"' for text in doubtful if commas or _ROUND_FORCE.search(text)])
