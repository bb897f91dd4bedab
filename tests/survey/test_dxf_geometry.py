"""Plans of known geometry, drawn as DXF in many ways, come back as that geometry."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest
import shapely

from plans import PLAIN, PLANS, D, Drawing, Known, W, assert_same, causes, imported, masonry, moved, xy
from vincolo.survey.options import Role

BOX = [Known(0, 10, 0.6), Known(6j, 10 + 6j, 0.6), Known(0, 6j, 0.6), Known(10, 10 + 6j, 0.6)]


@pytest.fixture
def read(tmp_path):
    """Gives the one storey of a drawing, and the causes of the warnings about its entities."""

    def read(drawing, **options):
        (storey,), log = imported(drawing.save(tmp_path / "plan.dxf"), **options)
        return storey, [each for each in causes(log) if each not in ("dxf_no_opening_layer", "dxf_askew")]

    return read


def outlines(section):
    drawing = Drawing()
    for ring in shapely.get_rings(shapely.get_parts(section)):
        drawing.polyline([complex(*each) for each in ring.coords], "MURI")
    return drawing


@pytest.mark.parametrize(
    "name", [each if each == "courtyard" else pytest.param(each, marks=pytest.mark.slow) for each in PLANS]
)
@pytest.mark.parametrize(
    ("way", "style", "degrees", "unit"),
    [
        ("axes", "blocks", 17, "cm"),
        ("faces", "loose", 0, "m"),
        ("uncut", "rectangles", 133, "mm"),
        ("messy", "lines", 250, "m"),
    ],
)
def test_a_known_plan_comes_back(read, name, way, style, degrees, unit):
    walls, drawing = moved(PLANS[name][0], degrees, 3 + 2j), Drawing(unit)
    drawing.axes(walls) if way == "axes" else drawing.faces(
        walls, cut=way != "uncut", seed=1 if way == "messy" else None
    )
    storey, warned = read(drawing.symbols(walls, style))
    # A messy line is up to 3 mm astray, and a corner follows from four of them.
    assert_same(storey, walls, 0.012 if way == "messy" else 0.002)
    assert (len(storey.rooms), warned) == (PLANS[name][1], [])


def grid(seed):
    """Rooms of random sizes, with an opening anywhere in most sides. Piers may be narrower than they are thick."""
    chance, places = random.Random(seed), {"x": [0], "y": [0]}
    for each in places.values():
        for _ in range(chance.randint(1, 4)):
            each.append(each[-1] + chance.uniform(2.6, 6))
    walls = []
    for own, other, way in (("x", "y", 1), ("y", "x", 1j)):
        for place in places[other]:
            openings = []
            for low, high in pairwise(places[own]):
                width = chance.uniform(0.6, 1.4)
                if chance.random() < 0.7:
                    openings.append((chance.uniform(low + 0.55, high - 0.55 - width), width, chance.choice([D, W])))
            start = place * 1j / way
            walls.append(Known(start, start + places[own][-1] * way, chance.uniform(0.25, 0.9), tuple(openings)))
    return moved(walls, chance.uniform(0, 360)), (len(places["x"]) - 1) * (len(places["y"]) - 1)


@pytest.mark.parametrize("seed", [1, *(pytest.param(each, marks=pytest.mark.slow) for each in range(2, 170))])
def test_a_random_plan_comes_back_from_its_faces(read, seed):
    walls, rooms = grid(seed)
    storey, warned = read(Drawing().faces(walls).symbols(walls, ["lines", "rectangles", "loose", "blocks"][seed % 4]))
    assert_same(storey, walls)
    assert (len(storey.rooms), warned) == (rooms, [])


def test_a_gap_without_a_symbol_is_an_opening_of_unknown_height_and_is_named(read):
    storey, warned = read(Drawing().faces(PLAIN), window=(1.5, 0.9), door_height=2.1)
    assert_same(storey, PLAIN)
    assert warned == ["dxf_unmarked_gap"] * 7
    assert {(each.height, each.sill) for wall in storey.walls for each in wall.openings} == {(None, None)}


def test_doors_and_windows_take_their_own_heights(read):
    drawing = Drawing().axes(PLAIN).symbols(PLAIN, "blocks")
    for insert in drawing.space.query("INSERT"):
        insert.dxf.layer = "INFISSI"
    storey, _ = read(drawing, window=(1.5, 0.9), door_height=2.1)
    assert [(each.height, each.sill) for each in storey.walls[0].openings] == [(1.5, 0.9), (1.5, 0.9), (2.1, 0)]


@pytest.mark.parametrize("style", ["lines", "loose", "blocks"])
def test_openings_hard_against_a_corner_and_a_cross_wall(read, style):
    walls = [
        replace(BOX[0], openings=((0.3, 1.0, D), (5.2, 0.9, D))),
        *BOX[1:],
        Known(5, 5 + 6j, 0.4, ((4.8, 0.9, D),)),
    ]
    storey, warned = read(Drawing().faces(walls).symbols(walls, style))
    assert_same(storey, walls)
    assert warned == []


def test_a_splayed_window_counts_by_its_wider_side(read):
    splay = shapely.Polygon(
        [(4, -0.31), (5, -0.31), (5, -0.1), (5.2, 0.3), (5.2, 0.4), (3.8, 0.4), (3.8, 0.3), (4, -0.1)]
    )
    drawing = outlines(masonry(BOX).difference(splay))
    drawing.line(4 - 0.2j, 5 - 0.2j, "FINESTRE")
    storey, warned = read(drawing)
    assert_same(storey, [replace(BOX[0], openings=((3.8, 1.4, W),)), *BOX[1:]])
    assert warned == []


def test_a_pilaster_adds_nothing_and_a_niche_counts_as_an_opening(read):
    section = masonry(BOX).union(shapely.box(2, -0.5, 3.5, 0)).difference(shapely.box(6, 0, 7.2, 1))
    storey, warned = read(outlines(section))
    assert_same(storey, [replace(BOX[0], openings=((6, 1.2, W),)), *BOX[1:]])
    assert {"dxf_within_a_wall", "dxf_unmarked_gap"} <= set(warned)


def test_a_partition_is_no_wall_unless_the_range_says_so(read):
    walls = [*BOX, Known(4, 4 + 6j, 0.1)]
    storey, warned = read(Drawing().faces(walls))
    assert_same(storey, BOX)
    assert warned == ["dxf_partition"] * 2
    assert_same(read(Drawing().faces(walls), thickness_range=(0.08, 1))[0], walls)


def test_lines_of_plaster_do_not_thicken_a_wall(read):
    drawing = Drawing().faces(BOX)
    for ring in shapely.get_rings(masonry(BOX).buffer(0.02, join_style="mitre")):
        drawing.polyline([complex(*each) for each in ring.coords], "MURI")
    assert_same(read(drawing, layers={Role.FACES: ("MURI",)})[0], BOX)


def test_a_tapering_wall_has_its_mean_thickness(read):
    section = shapely.Polygon(
        [(-0.3, -0.3), (10.3, -0.3), (10.3, 6.3), (-0.3, 6.3)], [[(0.3, 0.2), (9.7, 0.4), (9.7, 5.7), (0.3, 5.7)]]
    )
    storey, warned = read(outlines(section))
    assert_same(
        storey, [Known(-0.053j, 10 + 0.053j, 0.6), Known(-0.053j, 6j, 0.6), Known(10 + 0.053j, 10 + 6j, 0.6), BOX[1]]
    )
    assert warned == []


def test_a_wall_that_thins_at_a_cross_wall_is_two_walls(read):
    walls = [
        Known(0, 5, 0.6),
        Known(5 - 0.1j, 10 - 0.1j, 0.4),
        Known(5 - 0.1j, 5 + 6j, 0.4),
        Known(10 - 0.1j, 10 + 6j, 0.6),
        *BOX[1:3],
    ]
    storey, warned = read(Drawing().faces(walls))
    assert_same(storey, walls)
    assert (len(storey.rooms), warned) == (2, [])


def test_a_wall_that_thins_in_mid_room_still_closes_it(read):
    storey, warned = read(outlines(masonry(BOX).difference(shapely.box(6, 0.1, 9.7, 1))))
    assert sorted(each.thickness for each in storey.walls) == [0.4, 0.6, 0.6, 0.6, 0.6]
    assert (len(storey.rooms), warned) == (1, ["dxf_end_moved"])


def test_a_portico_is_a_wall_with_wide_openings(read):
    walls = [replace(BOX[0], openings=((0.6, 2.5, D), (3.7, 2.5, D), (6.8, 2.6, D))), *BOX[1:]]
    assert_same(read(Drawing().faces(walls).symbols(walls, "lines"))[0], walls)


def test_axes_that_stop_short_or_overshoot_are_made_to_meet_and_named(read):
    drawn = [Known(-0.04, 9.7, 0.6), *BOX[1:], Known(5 + 0.3j, 5 + 6.2j, 0.4)]
    storey, warned = read(Drawing().axes(drawn))
    assert_same(storey, [*BOX, Known(5, 5 + 6j, 0.4)])
    assert warned == ["dxf_end_moved"] * 4


def test_a_gap_between_axes_is_closed_only_by_an_opening(read):
    drawing = Drawing().axes([Known(0, 4, 0.6), Known(5, 10, 0.6), *BOX[1:]])
    storey, warned = read(drawing)
    assert (len(storey.walls), warned) == (5, ["dxf_loose_end", "dxf_loose_end", "dxf_no_rooms"])
    drawing.line(4, 5, "PORTE")
    assert_same(read(drawing)[0], [replace(BOX[0], openings=((4, 1, D),)), *BOX[1:]])


def test_plain_lines_on_a_layer_of_walls_are_axes_of_unknown_thickness(read):
    drawing = Drawing()
    drawing.polyline([0, 5, 10, 10 + 6j, 6j], "Pareti", close=True)
    drawing.line(10, 0, "Pareti")
    assert [each.thickness for each in read(drawing)[0].walls] == [None] * 4
    assert_same(read(drawing, thickness=0.6)[0], BOX)


def test_an_old_polyline_seen_from_below_is_mirrored(read):
    drawing = Drawing()
    attributes = {"layer": "ASSI", "extrusion": (0, 0, -1), "default_start_width": 0.6, "default_end_width": 0.6}
    drawing.space.add_polyline2d([(0, 0), (-10, 0), (-10, 6)], dxfattribs=attributes)
    drawing.space.add_lwpolyline(
        [(0, 0), (0, 6), (-10, 6)], dxfattribs={"layer": "ASSI", "extrusion": (0, 0, -1), "const_width": 0.6}
    )
    assert_same(read(drawing)[0], BOX)


def test_a_plan_in_nested_blocks_takes_their_scale_turn_and_layer(read):
    drawing = Drawing()
    drawing.doc.blocks.new("box", base_point=(1, 1)).add_lwpolyline(
        [(1, 1), (6, 1), (6, 3), (1, 3)], close=True, dxfattribs={"const_width": 0.2}
    )
    drawing.doc.blocks.new("plan").add_blockref("box", (0, 0), dxfattribs={"xscale": 2, "yscale": 3})
    drawing.space.add_blockref("plan", (20, 5), dxfattribs={"layer": "ASSI", "rotation": 30})
    walls = [*BOX[:2], *(replace(each, thickness=0.4) for each in BOX[2:])]
    assert_same(read(drawing)[0], moved(walls, 30, 20 + 5j))


def test_a_plan_on_the_map_is_turned_and_brought_to_the_origin(tmp_path):
    walls = moved(PLAIN, 28, 1_514_872.345 + 5_034_611.789j)
    path = Drawing().faces(walls).symbols(walls, "blocks").save(tmp_path / "plan.dxf")
    (storey,), log = imported(path)
    (askew,) = log.warnings
    assert askew.cause.parameters["rotation"] == "-28.00"
    assert max(abs(each.axis.end) for each in storey.walls) < 20
    (storey,), log = imported(path, rotation=-28)
    assert_same(storey, PLAIN)
    assert not log.warnings
    assert "(1514872.345; 5034611.789)" in " ".join(map(str, log.choices))


def test_walls_over_one_another_share_a_name_and_a_first_end(tmp_path):
    upper = [Known(w.end, w.start, 0.4) for w in reversed([*BOX[:3], Known(10.1, 10.1 + 6j, 0)])]
    drawing = Drawing().axes([*BOX, Known(5, 5 + 6j, 0.4)], "ASSI_PT").axes(upper, "P1-Assi")
    storeys, _ = imported(drawing.save(tmp_path / "plan.dxf"))
    starts = {each.name: {wall.name: xy(wall.axis.start) for wall in each.walls} for each in storeys}
    assert starts == {
        "terra": {"X1": (0, 0), "X2": (0, 6), "Y1": (0, 0), "Y2": (5, 0), "Y3": (10, 0)},
        "primo": {"X1": (0, 0), "X2": (0, 6), "Y1": (0, 0), "Y3": (10.1, 0)},
    }


def test_rooms_take_their_names_from_texts_and_a_courtyard_has_none(read):
    drawing = Drawing().axes(PLANS["courtyard"][0])
    drawing.text("h = 3.20", 4 + 2j, size=1)
    drawing.text("pav. cotto", 6 + 2j, size=0.1)
    drawing.space.add_mtext(r"{\fArial|b1;Sala dell’Unità}\P18,5 mq", dxfattribs={"insert": (9, 2), "char_height": 0.2})
    drawing.text("Cortile d'onore", 12 + 9j)
    storey, warned = read(drawing)
    assert ([each.name for each in storey.rooms], warned) == (["sala_dell_unità", "locale3"], ["dxf_courtyard"])
    # The room around the courtyard is a horseshoe, whose centroid lies outside it.
    horseshoe = shapely.Polygon([(0.5, 5), (6, 5), (7, 14), (18, 13), (17, 5), (22.9, 5), (25, 17), (2, 20)])
    assert horseshoe.buffer(-1).contains(shapely.Point(xy(storey.rooms[1].point)))


def test_a_multiline_gives_two_faces(read):
    drawing = Drawing()
    style = {"layer": "MURI", "scale_factor": 0.6, "justification": 1}
    drawing.space.add_mline([(0, 0), (10, 0), (10, 6), (0, 6)], close=True, dxfattribs=style)
    assert_same(read(drawing)[0], BOX)


def test_the_hidden_variants_of_a_block_do_not_widen_an_opening(read):
    drawing = Drawing().axes(BOX)
    block = drawing.doc.blocks.new("finestra")
    block.add_line((0, 0), (1, 0))
    block.add_line((0, 0), (2, 0), dxfattribs={"invisible": 1})
    drawing.space.add_blockref(
        "finestra", (2, 0), dxfattribs={"layer": "FINESTRE", "column_count": 2, "column_spacing": 4}
    )
    assert_same(read(drawing)[0], [replace(BOX[0], openings=((2, 1, W), (6, 1, W))), *BOX[1:]])
