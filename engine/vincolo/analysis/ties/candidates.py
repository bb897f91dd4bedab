"""Where ties can go, and which façades each of them acts on."""

from collections.abc import Sequence
from dataclasses import dataclass

from vincolo.analysis.ties.tie import Place, Size, Tie
from vincolo.analysis.ties.trial import TIES, Columns, Trials

PANELS, FACADES, PARTS = "structure.storeys.panels", "structure.facades", "structure.facades.parts"
ANCHORS = f"{TIES}.anchors"


@dataclass(frozen=True, slots=True)
class Candidate:
    """Façades and panels go by the numbers of their rows, which ties do not change. A panel is a wall on one storey."""

    place: Place
    level: int
    # The panels in which it is anchored.
    anchors: frozenset[int]
    # The façades in which it is anchored, or along which it runs.
    facades: frozenset[int]


def places_of(columns: Columns) -> list[Place]:
    """Gives the place of each panel."""
    walls, storeys = columns.rows("structure.walls"), columns.rows("structure.storeys")
    pairs = zip(columns.links(PANELS, "wall"), columns.parents(PANELS), strict=True)
    return [Place(walls[wall].bare, storeys[storey].bare) for wall, storey in pairs]


def facades_by_panel(columns: Columns) -> list[frozenset[int]]:
    found: list[frozenset[int]] = [frozenset() for _ in columns.rows(PANELS)]
    for panel, facade in zip(columns.links(PARTS, "panel"), columns.parents(PARTS), strict=True):
        found[panel] |= {facade}
    return found


def find_candidates(trials: Trials, places: Sequence[Place], any_size: Size) -> list[Candidate]:
    """Keeps the places where both ends of a tie find a wall, and where it touches a façade."""
    if not places:
        return []
    columns, own = trials.geometry([Tie(place, any_size) for place in places]), slice(-len(places), None)
    facades, levels = facades_by_panel(columns), columns.parents(PANELS)
    anchors = columns.by_parent(ANCHORS, columns.links(ANCHORS, "panel"))[own]
    lines, anchored = columns.links(TIES, "along")[own], columns.values(TIES, "can_be_anchored")[own]
    found = []
    for place, ends, along, is_anchored in zip(places, anchors, lines, anchored, strict=True):
        if is_anchored and (touched := facades[along].union(*(facades[panel] for panel in ends))):
            found.append(Candidate(place, levels[along], frozenset(ends), touched))
    return found
