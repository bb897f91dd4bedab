"""`vincolo draw`: shapes lie where the inputs put them, and faults show in red."""

from xml.etree import ElementTree

import pytest

from support import PALACE, run
from vincolo.files import limits

# It has no site, no masonry and no floors, so it cannot be computed.
CASE = """
[structure]
storeys = [{ name = "terra", height = "4 m" }, { name = "primo", height = "3 m" }]
walls = [
  { name = "sud", x1 = "0 m", y1 = "0 m", x2 = "10 m", y2 = "0 m", thickness = "0.6 m" },
  { name = "sud", storey = "primo", x1 = "10 m", y1 = "0 m", x2 = "0 m", y2 = "0 m", thickness = "40 cm", gable = "2 m" },
  { name = "nord", x1 = "0 m", y1 = "6 m", x2 = "10 m", y2 = "6 m", thickness = "0.6 m" },
  { name = "ovest", x1 = "0 m", y1 = "0 m", x2 = "0 m", y2 = "6 m", thickness = "0.6 m" },
  { name = "est", x1 = "10 m", y1 = "0 m", x2 = "10 m", y2 = "6 m", thickness = "0.6 m" },
]
openings = [
  { name = "f", wall = "sud", position = "2 m", width = "1 m", height = "1.5 m", sill = "0.9 m" },
]
rooms = [{ name = "sala", x = "5 m", y = "3 m", span = "Y" }]
"""


@pytest.fixture
def draw(tmp_path):
    """Gives the sheets by their titles, and the warnings."""

    def draw(old="", new="", *arguments):
        assert old in CASE
        (tmp_path / "case.toml").write_text(CASE.replace(old, new), encoding="utf-8")
        result = run("draw", tmp_path, "--lang", "en", *arguments)
        assert result.exit_code == 0, result.output
        sheets = ElementTree.parse(tmp_path / "case.svg").findall("{*}g")
        return {each[0].text: each for each in sheets}, result.stderr

    return draw


def shapes(sheet, kind):
    return [each for each in sheet if each.get("class") == kind]


def pixels(shape):
    return [tuple(map(float, each.split(","))) for each in shape.get("points").split()]


def box(shape, origin, scale):
    """In metres: left, bottom, right and top."""
    xs, ys = zip(*(((x - origin[0]) / scale, (origin[1] - y) / scale) for x, y in pixels(shape)), strict=True)
    return pytest.approx((min(xs), min(ys), max(xs), max(ys)), abs=0.01)


def test_a_plan_is_to_the_scale_of_its_own_grid(draw):
    sheets, warnings = draw()
    assert (len(sheets), warnings) == (2 + 4, "")
    for storey, half, left in [("terra", 0.3, 2), ("primo", 0.2, 7)]:
        plan = sheets[f"Plan of storey {storey}"]
        ticks = {
            kind: {each.text: each.get("transform")[10:-1].split() for each in shapes(plan, kind)}
            for kind in ("tick_x", "tick_y")
        }
        origin = float(ticks["tick_x"]["0"][0]), float(ticks["tick_y"]["0"][1])
        scale = (float(ticks["tick_x"]["10"][0]) - origin[0]) / 10
        assert box(shapes(plan, "wall")[0], origin, scale) == (0, -half, 10, half)
        assert box(shapes(plan, "opening")[0], origin, scale) == (left, -half, left + 1, half)
        _, start, end, _ = pixels(shapes(plan, "span")[0])
        assert start[0] == end[0]


def test_an_elevation_follows_each_storeys_own_first_end(draw):
    sheet = draw()[0]["Elevation of wall sud"]
    gable, lower, upper = shapes(sheet, "panel")
    origin, scale = pixels(lower)[0], (pixels(lower)[1][0] - pixels(lower)[0][0]) / 10
    assert [box(each, origin, scale) for each in (lower, upper, gable)] == [(0, 0, 10, 4), (0, 4, 10, 7), (0, 7, 10, 9)]
    assert [box(each, origin, scale) for each in shapes(sheet, "opening")] == [(2, 0.9, 3, 2.4), (7, 4.9, 8, 6.4)]
    assert {"pos 2.00", "h 1.50", "0.90", "7.00"} <= {each.text for each in shapes(sheet, "size")}


def test_a_gap_is_ringed_and_named(draw):
    sheets, warnings = draw('x1 = "0 m", y1 = "6 m"', 'x1 = "0.05 m", y1 = "6 m"')
    plan = sheets["Plan of storey terra"]
    assert (len(shapes(plan, "loose_end")), len(shapes(plan, "wrong_point")), shapes(plan, "room")) == (2, 1, [])
    assert "the end of nord at (0.050; 6.000) meets no other wall's axis" in warnings


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ('position = "2.5 m", width = "1 m", height = "2 m"', "opening g overlaps opening f"),
        ('position = "9.5 m", width = "1 m", height = "2 m"', "passes the end"),
        ('position = "5 m", width = "1 m", height = "4.2 m"', "passes the top"),
        ('position = "2 m", width = "1 m", height = "1 m", sill = "2.6 m"', ""),
    ],
)
def test_a_misplaced_opening_is_red(draw, sizes, words):
    sheets, warnings = draw("openings = [", f'openings = [{{ name = "g", wall = "sud", storey = "terra", {sizes} }},')
    assert words in warnings
    assert bool(warnings) == bool(shapes(sheets["Elevation of wall sud"], "wrong_opening")) == bool(words)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('x2 = "0 m", y2 = "6 m"', 'x2 = "zero", y2 = "6 m"', "structure.walls.ovest: not drawn, since it lacks x2"),
        ('x2 = "0 m", y2 = "6 m"', 'x2 = "0 m", y2 = "0 m"', "meets no other"),
        ('x2 = "0 m", y2 = "6 m"', 'x2 = "1e25 m", y2 = "6 m"', "meets no other"),
        ('wall = "sud"', 'wall = "sdu"', "structure.openings.f.wall"),
        ("rooms = [", "# [", "structure.rooms"),
        ("rooms = [", 'rooms = [{ name = "b", x = "1 m", y = "1 m" }, ', "no wall parts room sala from room b"),
    ],
)
def test_the_rest_is_drawn_when_a_row_is_wrong(draw, old, new, words):
    sheets, warnings = draw(old, new)
    assert words in warnings
    assert len(shapes(sheets["Plan of storey terra"], "axis")) >= 3


def test_a_height_that_is_not_given_is_not_printed_as_a_figure(draw):
    sheet = draw(', height = "4 m"', "")[0]["Elevation of wall nord"]
    assert [each.text for each in shapes(sheet, "tick_y")] == ["+0.00", "?", "?"]
    assert len(shapes(sheet, "unknown_panel")) == 1


def test_a_name_stays_text_in_the_drawing_and_in_a_files_name(draw, tmp_path):
    sheets, _ = draw('"nord"', '"../<b>&"')
    assert "Elevation of wall ../<b>&" in sheets
    assert run("draw", tmp_path, "-o", tmp_path / "each").exit_code == 0
    names = ["1-terra.svg", "2-primo.svg", "3-sud.svg", "4-b.svg", "5-ovest.svg", "6-est.svg"]
    assert sorted(each.name for each in (tmp_path / "each").iterdir()) == names


def test_what_cannot_be_drawn_is_refused(draw, tmp_path, monkeypatch):
    assert "no wall to draw" in run("draw", PALACE, "-o", tmp_path / "a.svg").stderr
    draw()
    assert "ends in .svg" in run("draw", tmp_path, "-o", tmp_path / "a.pdf").stderr
    monkeypatch.setattr(limits, "DRAWN_ROWS", 5)
    assert "at most 5" in run("draw", tmp_path).stderr
