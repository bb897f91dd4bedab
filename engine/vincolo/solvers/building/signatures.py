"""What the routines of a building's plan take and give, with the units."""


def _named(unit: str, names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), unit)


# Points closer than `snap` are one point. A stretch of wall no longer than `reach` is too short to count by itself.
VALUES = _named("m", "snap reach")
WALLS = _named("m", "x1 y1 x2 y2 thickness") | {"level": ""}
ROOMS = WALLS | _named("m", "room_x room_y") | _named("", "room_level room_covered room_crossed") | {"room_span": "rad"}
PIERS = WALLS | _named("m", "pier_near pier_far pier_start pier_end") | {"pier_wall": ""}
TIES = WALLS | _named("m", "tie_x1 tie_y1 tie_x2 tie_y2") | {"tie_level": ""}

WALL_ANSWERS = _named("m", "gap unsupported offset_above junction_position junction_left junction_right") | _named(
    "", "gap_to overlaps walls_above junction_count junction_wall junction_share"
)
ROOM_ANSWERS = (
    _named("", "closed twin loose_wall border_count border_wall border_side border_facing")
    | _named("m", "centre_x centre_y span breadth border_start border_end border_depth1 border_depth2 void_x void_y")
    | _named("", "void_level void_wall void_under_room void_over_room")
    | _named("m^2", "area void_area")
)
_PARTS = _named("", "part_count part_wall named_after") | _named("m", "part_start part_end")
FACADE_ANSWERS = _PARTS | _named("", "part_outer part_cut_start part_cut_end part_two_faced") | {"part_overhang": "m"}
STRIP_ANSWERS = _PARTS | {"part_origin": "m", "part_sense": ""}
CORNER_ANSWERS = _named("", "part_count side_wall side_sense side_outer") | {"side_position": "m", "angle": "rad"}
PATH_ANSWERS = _named("", "source_count source_pier source_share")
ANCHOR_ANSWERS = _named("", "loose_ends anchor_count anchor_wall anchor_pull anchor_share") | {"anchor_position": "m"}
