"""Each named work against a closed form, or against the same building described as the work leaves it."""

import pytest
from pytest import approx

from structures import (
    BAR,
    BRICK,
    DESIGN,
    PALACE,
    STONE,
    after,
    alpha,
    anchorage,
    assess,
    box,
    found,
    kN,
    opening,
    refusal,
    ring,
    steel,
    tie,
)

H, T, L = 3.5, 0.6, 8
WALL, FLOOR, SIDE = 21 * T * L * H, 3 * L * 2.5, 21 * T * 5 * H
VAULT = {"cover": "barrel_vault", "floor": "vault", "rise": 1}
THRUST = 6.6 * 4.4**2 / 8
WITH_PALACE = {"palace": PALACE}


def low(**more):
    return box(heights=(H,), **more)


def held(weight, load, moment):
    return ((weight + load) * T / 2 + moment) / (weight * H / 2 + load * H)


def added(trace):
    return kN(trace, "after.palace.storeys.ground.weight") - kN(trace, "palace.storeys.ground.weight")


def assert_leaves(trace, expected):
    assert found(trace, "after.") == found(expected)
    for name in (
        "palace.fa",
        "structure.static_ratio",
        *(f"mechanisms.{each}.governing.fa" for each in found(expected)),
    ):
        assert trace[f"after.{name}"].value == approx(expected[name].value), name


def test_ties_hold_the_walls_at_their_ends_with_the_weaker_anchorage():
    ties = [tie("west", "ground", count=2, height=3), {"storey": "ground", "x1": 5, "y1": 0, "x2": 8, "y2": 4, **BAR}]
    trace = after(low(north={"thickness": 0.4}), WITH_PALACE, ties=ties)
    # The second tie is 5 m long, and pulls the south wall with 4/5 of its force and the east wall with 3/5.
    moment = 2 * anchorage(0.4) * 3 + 0.8 * anchorage() * H
    assert alpha(trace, "south_overturning", "after.") == approx(held(WALL, FLOOR + 1.5 * steel(5), moment))
    assert alpha(trace, "east_overturning", "after.") == approx(held(SIDE, steel(5) / 2, 0.6 * anchorage() * H))
    assert alpha(trace, "west_overturning", "after.") == approx(T / H)
    assert kN(trace, "after.mechanisms.south_west_corner.walls.ground.tie") == approx(2 * anchorage(0.4))
    assert alpha(trace, "south_east_corner", "after.") == approx(alpha(trace, "south_east_corner"), rel=0.01)
    assert added(trace) == approx(3 * steel(5))
    assert "south_vertical_bending_ground" in found(trace, "after.") - found(trace)


def test_a_ring_beam_holds_as_far_as_its_anchors_and_the_cross_beams_allow():
    rings = [ring("ground", wall=name, strength=force) for name, force in (("south", 90), ("west", 30), ("east", 20))]
    trace = after(low(), WITH_PALACE, ring_beams=rings)
    assert alpha(trace, "south_overturning", "after.") == approx(held(WALL, FLOOR + 0.3 * L, (30 + 20) * H))
    assert alpha(trace, "west_overturning", "after.") == approx(held(SIDE, 0.3 * 5, 10 * 5 * H))
    assert alpha(trace, "north_overturning", "after.") == approx(held(WALL, FLOOR, 0))
    assert added(trace) == approx(0.3 * 18)


@pytest.mark.parametrize("stiff", [False, True])
def test_anchors_hold_the_walls_that_a_floor_rests_on_and_all_of_them_if_it_is_stiff(stiff):
    trace = after(low(), WITH_PALACE, floor_works=[{"anchorage": 4, "added_load": 0.5, "stiff": stiff}])
    assert alpha(trace, "south_overturning", "after.") == approx(held(WALL, 3.5 * L * 2.5, 4 * L * H))
    assert alpha(trace, "west_overturning", "after.") == approx(held(SIDE, 0, 4 * 5 * H * stiff))
    assert added(trace) == approx(0.5 * 40)
    load = "structure.storeys.ground.panels.south.piers.1.design_load"
    assert kN(trace, f"after.{load}") - kN(trace, load) == approx(1.5 * 0.5 * 20)


def test_a_new_floor_has_its_own_load_and_span_and_none_of_the_old_anchors():
    trace = after(
        low(cover={"anchorage": 4}), WITH_PALACE, floor_works=[{"room": "hall", "floor": "tiles", "span": "X"}]
    )
    assert_leaves(trace, assess(low(cover={"floor": "tiles", "span": "X"}), **WITH_PALACE))
    assert added(trace) == approx((1.6 - 3) * 40)


def test_infills_and_new_openings_leave_the_building_that_has_those_openings():
    door, light, new = opening("south", 3, 1, 2, 0), opening("south", 3, 1, 0.5, 2.4), opening("west", 2)
    works = {"infills": [{"wall": "south", "position": 3, "sill": 0}], "openings": [new]}
    trace = after(low(openings=[light, door]), WITH_PALACE, **works)
    assert_leaves(trace, assess(low(openings=[light, new]), **WITH_PALACE))
    assert added(trace) == approx(21 * T * (2 - 1.2 * 1.5))


def test_an_opening_may_be_closed_and_another_made_in_its_place():
    works = {"infills": [{"wall": "south", "position": 3}], "openings": [opening("south", 3, 1, 1, 1)]}
    assert added(after(low(openings=[opening("south", 3, 2, 2.5, 0)]), WITH_PALACE, **works)) == approx(21 * T * 4)


@pytest.mark.parametrize("count", [2, 4])
def test_the_ties_of_a_vault_take_its_thrust_as_far_as_they_resist(count):
    trace = after(low(cover=VAULT), WITH_PALACE, vault_ties=[tie(None, "ground", room="hall", count=count)])
    load = 6.6 + count * steel(5) / 40
    left = max(THRUST * load / 6.6 * L - count * anchorage(), 0)
    holding = (WALL + load * 20) * T / 2 - left * 2.5
    assert alpha(trace, "south_overturning", "after.") == approx(holding / (WALL * H / 2 + load * 20 * 2.5))
    assert added(trace) == approx(count * steel(5))
    design = THRUST * (DESIGN["vault"] + 1.5 * (load - 6.6)) / 6.6 - count * anchorage() / L
    assert kN(trace, "after.structure.storeys.ground.spaces.hall.design_thrust") == approx(design)


def test_the_tie_of_a_vault_is_as_strong_as_its_weaker_end_even_in_the_thicker_wall():
    masonry = {"stone": STONE, "poor": STONE | {"tau0": "0.02 MPa"}}
    structure = low(
        cover=VAULT, north={"masonry": "poor", "thickness": 0.7}, vault_ties=[tie(None, "ground", room="hall")]
    )
    taken = kN(assess(structure, masonry=masonry), "structure.storeys.ground.spaces.hall.thrust_taken")
    assert taken == approx(anchorage(0.7, tau0=20) / L)


TECHNIQUES = {
    "injection": ({"injection": True}, 1.8 * T),
    "plaster": ({"reinforced_plaster": True}, 2),
    "repointing": ({"repointing": True}, 0),
    "headers": ({"connectors": "headers"}, 0),
    "ties": ({"connectors": "ties"}, 0),
}


@pytest.mark.parametrize(
    "technique", ["injection", *(pytest.param(each, marks=pytest.mark.slow) for each in list(TECHNIQUES)[1:])]
)
def test_a_strengthened_wall_is_one_of_the_strengthened_masonry_with_the_added_weight(technique):
    keys, load = TECHNIQUES[technique]
    masonry = {"stone": STONE, "better": STONE | {"strengthening": keys, "w": 21 + load / T}}
    survey, walls = {"openings": [opening("south", 3)], "ties": [tie("south", "ground")]}, ("south", "west", "east")
    trace = after(low(**survey), WITH_PALACE, strengthening=[{"technique": technique, "wall": each} for each in walls])
    expected = assess(low(**survey, **{each: {"masonry": "better"} for each in walls}), masonry=masonry, **WITH_PALACE)
    for name in (
        "palace.fa",
        "structure.static_ratio",
        "structure.ties.1.force",
        "mechanisms.south_overturning.governing.fa",
    ):
        assert trace[f"after.{name}"].value == approx(expected[name].value), name
    assert added(trace) == approx(load * (18 * H - 1.8), abs=1e-9)


def test_frcm_is_that_of_the_palaces_piers_with_its_weight():
    basalt = {"E": "89000 MPa", "thickness": "0.047 mm", "limit_strain": "1.2 %", "exposure": "outdoors"}
    sections = {"frcm": {"basalt": basalt}, **WITH_PALACE}
    trace = after(low(), sections, strengthening=[{"technique": "frcm", "frcm": "basalt", "wall": "west"}])
    masonry = {"stone": STONE, "heavier": STONE | {"w": 21 + 0.4 / T}}
    settings = {"palace.storeys.ground.Y.piers.west_1.frcm": "basalt"}
    assert_leaves(trace, assess(low(west={"masonry": "heavier"}), settings, masonry=masonry, **sections))
    assert trace["after.palace.fa"].value > 1.05 * trace["palace.fa"].value


def masonry_case(edition, masonry, *marks):
    return pytest.param(edition, masonry, marks=[pytest.mark.slow, *marks])


@pytest.mark.parametrize(
    ("edition", "masonry"),
    [
        masonry_case("NTC2018", {"type": "rubble", "level": "LC1", "condition": {"mortar": "good", "courses": True}}),
        masonry_case(
            "NTC2018", {"type": "rough_hewn", "level": "LC2", "condition": {"wedges": True, "mortar": "poor"}}
        ),
        masonry_case("NTC2018", {"type": "solid_brick", "level": "LC1", "condition": {"joints": "thick"}}),
        masonry_case("NTC2018", BRICK | {"condition": {"mortar": "good", "mortar_strength": "3 MPa"}}),
        masonry_case("NTC2018", STONE | {"strengthening": {"reinforced_plaster": True, "plaster_factor": 1.1}}),
        masonry_case(
            "NTC2008", {"type": "split_stone", "level": "LC1", "condition": {"mortar": "good", "poor_core": True}}
        ),
        masonry_case("NTC2008", {"type": "solid_brick", "level": "LC1", "condition": {"joints": "thin"}}),
    ],
)
def test_injection_keeps_all_that_is_known_of_the_masonry(edition, masonry):
    typed = masonry | {"strengthening": masonry.get("strengthening", {}) | {"injection": True}}
    sections = {"edition": edition, "masonry": {"stone": masonry, "typed": typed}, **WITH_PALACE}
    structure = low(strengthening=[{"technique": "injection", "wall": "south"}], north={"masonry": "typed"})
    trace = assess(structure, **sections)
    for key in ("fm_final", "tau0_final", "G_final"):
        assert trace[f"masonry.stone_injected.{key}"].si == approx(trace[f"masonry.typed.{key}"].si), key


def test_strengthening_does_not_raise_a_repointing_factor_that_was_typed():
    masonry = {"stone": STONE | {"strengthening": {"repointing": True, "repointing_factor": 1.05}}}
    assert "repointing_factor of its own" in refusal(low(strengthening=[{"technique": "injection"}]), masonry=masonry)


@pytest.mark.slow
def test_works_reach_the_frame():
    works = {
        "ties": [tie("south", "ground"), tie("north", "ground", height=1)],
        "ring_beams": [ring("ground", wall="west")],
        "strengthening": [{"technique": "plaster", "wall": "east"}],
        "floor_works": [{"stiff": True, "added_load": 0.5}],
    }
    trace = after(low(openings=[opening(name, 2) for name in ("south", "north", "west")]), {"frame": {}}, **works)
    assert [trace[f"{state}frame.diaphragms"].value for state in ("", "after.")] == ["flexible", "rigid"]
    panel = "after.frame.walls.{}.panels.ground.{}".format
    assert [kN(trace, panel(name, "tie_strength")) for name in ("south", "north", "west")] == approx(
        [anchorage(), 0, 90]
    )
    assert kN(trace, panel("south", "loads.hall.load")) == approx(3.5)
    assert kN(trace, panel("east", "loads.added.load")) == approx(2 * H + steel(8) / 5)
    assert trace[panel("east", "masonry")].value == "after.masonry.stone_plastered"
