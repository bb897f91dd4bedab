"""The sizes that each tie may take. The rules list the bars and plates, and say what each choice resists and weighs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from vincolo.analysis.ties.candidates import ANCHORS, PANELS, Candidate
from vincolo.analysis.ties.tie import Size, Tie
from vincolo.analysis.ties.trial import TIES, Columns, Trials
from vincolo.formula.quantities import Quantity, QuantityError
from vincolo.messages.diagnostic import InputError, Origin

_SIZES = "structure.tie_sizes"


@dataclass(frozen=True, slots=True)
class RatedTie:
    tie: Tie
    force: float
    weight: float
    # Whether the bar yields before either anchorage gives way.
    yields: bool


@dataclass(frozen=True, slots=True)
class Catalogue:
    counts: list[int]
    # One bar of each diameter, with each plate.
    sizes: list[Size]


def read_catalogue(columns: Columns, fy: str | None) -> Catalogue:
    def listed(path: str, key: str) -> list[Quantity]:
        unit, values = columns.definition(path, key).unit, set(columns.values(path, key)) - {None}
        return [Quantity(f"{each / unit.to_si:.12g}", unit) for each in sorted(values)]

    try:
        steel = listed(_SIZES, "fy")[0] if fy is None else columns.definition(TIES, "fy").read(fy)
    except QuantityError as error:
        raise InputError.at(Origin("--fy"), "", error.cause) from None
    assert isinstance(steel, Quantity)
    choices = product(
        listed(f"{_SIZES}.diameters", "diameter"),
        listed(f"{_SIZES}.widths", "plate_width"),
        listed(f"{_SIZES}.thicknesses", "plate_thickness"),
    )
    sizes = [Size(1, diameter, steel, width, thickness) for diameter, width, thickness in choices]
    return Catalogue([round(each.si) for each in listed(f"{_SIZES}.counts", "count")], sizes)


def sizes_of(trials: Trials, base: Columns, candidates: Sequence[Candidate], catalogue: Catalogue) -> list[list[Tie]]:
    """Gives the sizes of each candidate, from the weakest and lightest up. `base` is the case without them."""
    walls = base.values("structure.walls", "thickness")
    builds = list(zip(base.links(PANELS, "final_masonry"), base.links(PANELS, "wall"), strict=True))
    # Ties that end in the same masonries and thicknesses take the same plates, so one of each kind is tried.
    kinds = [frozenset((builds[panel][0], walls[builds[panel][1]]) for panel in each.anchors) for each in candidates]
    samples = dict(zip(kinds, candidates, strict=True))
    tried = rate(trials, [[Tie(each.place, size) for size in catalogue.sizes] for each in samples.values()])
    plated = {kind: _best_plates(rated) for kind, rated in zip(samples, tried, strict=True)}
    choices = [
        [Tie(each.place, replace(size, count=count)) for count in catalogue.counts for size in plated[kind]]
        for each, kind in zip(candidates, kinds, strict=True)
    ]
    return [_worthwhile(rated) for rated in rate(trials, choices)]


def rate(trials: Trials, groups: Sequence[Sequence[Tie]]) -> list[list[RatedTie]]:
    """Rates all the ties in one evaluation, and keeps their groups."""
    ties = [tie for group in groups for tie in group]
    if not ties:
        return [[] for _ in groups]
    columns, own = trials.columns(ties), slice(-len(ties), None)
    forces, weights = (columns.values(TIES, key)[own] for key in ("force", "steel_weight"))
    if None in forces:
        # Only a whole evaluation says what the case lacks.
        trials.trace([ties[forces.index(None)]])
    weakest = columns.by_parent(ANCHORS, columns.values(ANCHORS, "weakest"))[own]
    rated = {
        tie: RatedTie(tie, force, weight, set(ends) == {"bar"})
        for tie, force, weight, ends in zip(ties, forces, weights, weakest, strict=True)
        if force is not None
    }
    return [[rated[tie] for tie in group if tie in rated] for group in groups]


def _best_plates(rated: Sequence[RatedTie]) -> list[Size]:
    """Gives each diameter the lightest plate with which the bar yields; or, if there is none, the strongest."""
    best: dict[Quantity, Size] = {}
    for each in sorted(rated, key=lambda each: (not each.yields, -each.force, each.weight)):
        best.setdefault(each.tie.size.diameter, each.tie.size)
    return list(best.values())


def _worthwhile(rated: Sequence[RatedTie]) -> list[Tie]:
    """Drops a size if one as strong is lighter. Those that do not yield come last, and so only if they are stronger."""
    found: list[RatedTie] = []
    for each in sorted(rated, key=lambda each: (not each.yields, each.weight, -each.force)):
        if not found or each.force > found[-1].force:
            found.append(each)
    return [each.tie for each in found]
