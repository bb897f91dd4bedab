"""A building's geometry, storey by storey, in metres and degrees. None is a value that is not given."""

from dataclasses import dataclass, field

from vincolo.survey.geometry import Segment

# The section of a case that holds these lists.
SECTION = "structure"


@dataclass(frozen=True)
class Opening:
    position: float
    width: float
    height: float | None = None
    sill: float | None = None
    name: str = ""


@dataclass(frozen=True)
class Wall:
    name: str
    axis: Segment
    thickness: float | None
    openings: tuple[Opening, ...] = ()
    gable: float | None = None


@dataclass(frozen=True)
class Room:
    name: str
    point: complex
    span: float | None = None


@dataclass(frozen=True)
class Storey:
    name: str
    height: float | None
    walls: list[Wall] = field(default_factory=list)
    rooms: list[Room] = field(default_factory=list)
