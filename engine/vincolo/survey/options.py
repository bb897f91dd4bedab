"""What the user says about a DXF plan. Lengths are in metres."""

from dataclasses import dataclass, field
from enum import StrEnum

METRES = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}


class Role(StrEnum):
    """What a layer holds."""

    AXES = "axes"
    FACES = "faces"
    # Axes or faces: the lines will tell.
    WALLS = "walls"
    DOORS = "doors"
    WINDOWS = "windows"
    OPENINGS = "openings"
    ROOMS = "rooms"


WALL_ROLES = (Role.AXES, Role.FACES, Role.WALLS)
OPENING_ROLES = (Role.DOORS, Role.WINDOWS, Role.OPENINGS)


@dataclass(frozen=True)
class ImportOptions:
    # Each is LAYER or STOREY=LAYER, where * stands for any text.
    layers: dict[Role, tuple[str, ...]] = field(default_factory=dict)
    units: str | None = None
    # From the ground up, each with its height if it is given.
    storeys: dict[str, float | None] = field(default_factory=dict)
    # Of the axes that have no width.
    thickness: float | None = None
    # The thinnest and the thickest wall that a pair of faces may be.
    thickness_range: tuple[float, float] = (0.15, 1.5)
    door_height: float | None = None
    # The height and the sill.
    window: tuple[float, float] | None = None
    # Anticlockwise, in degrees.
    rotation: float = 0.0
