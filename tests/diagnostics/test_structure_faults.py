"""Each fault of a `[structure]` is refused with its place and its cause."""

import re

import pytest

from structures import BAR, STONE, box, opening, refusal, ring, room, tie, wall

HALL = room("hall", 4 + 2j)
VAULT = {"cover": "barrel_vault", "rise": 1}
STACKED = [opening("south", 3, 1, 2, 0), opening("south", 3, 1, 0.5, 2.3)]
ANNEX = [wall("shed", 8, 11, storey="ground")]


def across(x, **more):
    return {"storey": "first", "x1": x, "y1": 0, "x2": x, "y2": 5, **BAR} | more


# Each with a pattern for its key and its words.
FAULTS = {
    "gap": (box(east={"y2": 4.8}), r"ground.panels.east: there is a gap of 0.2000 m .*wall north"),
    "overlap": (box(extra=[wall("lining", 1 + 0.3j, 5 + 0.3j)]), r"^\S*lining: this wall overlaps .*wall south"),
    "over_nothing": (
        box(extra=[wall("p", 3, 3 + 5j, storey="first")]),
        r"first.panels.p: .* over nothing: for 5.000 m",
    ),
    "not_closed": (box(east={"y2": 3}), r"ground.spaces.hall: the room is not closed.* wall east"),
    "room_outside": (box(rooms=[HALL, room("far", 20 + 2j)]), r"spaces.far: .* outside the walls"),
    "one_wall": (box(north=None, west=None, east=None), r"spaces.hall: the room is not closed"),
    "no_rooms": (box(rooms=None), r"structure.rooms: needs at least 1 row"),
    "no_cover": (box(cover={"floor": None}), r"spaces.hall: the room has no cover"),
    "no_span": (box(cover={"span": None}), r"spaces.hall: the direction of the span is missing"),
    "no_rise": (box(cover={"cover": "barrel_vault"}), r"spaces.hall: the rise is missing"),
    "vault_too_high": (box(cover=VAULT | {"rise": 3.2}), r"first.spaces.hall: the vault does not fit"),
    "unlisted_room": (box(cover={"storey": "first"}), r"voids.1: the closed room of 40.00 m² .* room above it"),
    "twin_rooms": (box(rooms=[HALL, room("twin", 6 + 2j)]), r"spaces.twin: no closed wall parts .*room hall"),
    "openings_overlap": (
        box(openings=[opening("south", 3), opening("south", 4)]),
        r"south.holes.2: the opening at 4 m",
    ),
    "opening_past_the_end": (box(openings=[opening("west", 4.5)]), r"west.holes.1: .* reaches 5.700 m"),
    "opening_too_high": (box(openings=[opening("west", 2, height=2.2)]), r"first.panels.west.holes.1: .* rises above"),
    "opening_in_no_wall": (box(extra=ANNEX, openings=[opening("shed", 1, storey="first")]), r"openings.1.storey: "),
    "no_pier": (box(openings=[opening("south", 0, 8)]), r"panels.south: the openings leave no pier"),
    "gable_under_a_wall": (
        box(extra=[wall("west", 0, 5j, storey="ground", gable=1)]),
        r"west: .* another wall stands on",
    ),
    "gable_replaced": (
        box(west={"gable": 1}, extra=[wall("west", 0, 5j, 0.45, storey="first")]),
        r"walls.west.gable: .* the gable would be lost",
    ),
    "no_masonry": (box() | {"masonry": None}, r"structure.masonry: missing"),
    "toothing_without_courses": (box(toothing="friction"), r"structure.(course_height|overlap): missing"),
    "tie_in_the_air": (box(ties=[across(4, y2=3)]), r"ties.1: an end of the tie reaches no cross wall"),
    "tie_in_a_window": (
        box(openings=[opening("north", 3.4)], ties=[across(4, height=2)]),
        r"ties.1.anchors.north: this end of the tie falls in an opening",
    ),
    "tie_too_high": (box(ties=[tie("west", height=3.2)]), r"ties.1.height: the tie lies above"),
    "tie_on_no_wall": (box(extra=ANNEX, ties=[tie("shed")]), r"ties.1.wall: that wall does not stand"),
    "ring_on_no_wall": (box(extra=ANNEX, ring_beams=[ring(wall="shed")]), r"ring_beams.1.wall: that wall does not"),
    "grout_in_no_wall": (
        box(extra=ANNEX, strengthening=[{"technique": "injection", "wall": "shed", "storey": "first"}]),
        r"strengthening.1.wall: that wall does not",
    ),
    "infill_of_nothing": (box(infills=[{"wall": "south", "position": 3}]), r"south.closings.1: .* no opening at 3 m"),
    "infill_of_two": (
        box(openings=STACKED, infills=[{"wall": "south", "position": 3}]),
        r"closings.1: .* give the sill",
    ),
    "floor_work_on_nothing": (
        box(cover={"cover": "none"}, floor_works=[{"added_load": 1}]),
        r"floor_works.1: the work finds no covered room",
    ),
    "vault_tie_on_a_floor": (box(vault_ties=[tie(None, room="hall")]), r"vault_ties.1.*: .* does not thrust"),
    "storeys": (box(storeys=[{"height": 3}] * 21), r"structure.storeys: there are 21 storeys"),
    "walls": (
        box(storeys=[{"height": 3}] * 20, extra=[wall(f"w{n}", n + 10, n + 10 + 5j) for n in range(147)]),
        r"structure.walls: .* 3020 walls",
    ),
    "openings": (
        box(storeys=[{"height": 3}] * 20, openings=[opening("south", 3)] * 601),
        r"structure.openings: .* 12020 openings",
    ),
    "rooms": (
        box(storeys=[{"height": 3}] * 20, rooms=[room(f"r{n}", 1 + 1j) for n in range(151)]),
        r"structure.rooms: .* 3020 rooms",
    ),
    "point_wall": (box(extra=[wall("dot", 20, 20)]), r"walls.dot: .* less than 10 cm apart"),
    "wall_in_mm": (box(extra=[wall("long", 20, 8020)]), r"walls.long: .* over 500 m"),
}


LONG = ("walls", "openings", "rooms")


@pytest.mark.parametrize("name", [pytest.param(each, marks=[pytest.mark.slow] * (each in LONG)) for each in FAULTS])
def test_a_fault_is_named_with_its_place(name):
    structure, pattern = FAULTS[name]
    assert re.search(pattern, refusal(structure))


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"masonry": {"stone": {"fm": "2 MPa"}}}, "masonry.stone.w: missing"),
        ({"floors": {"deck": {"category": "A"}}}, "floors.deck.layers: missing"),
        ({"masonry": {"stone": STONE | {"type": None}}}, "give type in the masonry of this wall"),
    ],
)
def test_a_missing_value_is_asked_for(sections, words):
    grout = [{"technique": "injection"}] * ("type" in words)
    assert words in refusal(box(strengthening=grout), **sections)
