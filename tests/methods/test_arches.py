"""Arches: against publications, closed forms, and a search through every set of four hinges."""

import cmath
import itertools
import math
import shutil

import numpy as np
import pytest

import vincolo
from support import CASES, assert_expected, run

HEAD = (CASES / "arch.toml").read_text(encoding="utf-8").partition("[arches.")[0]
ROUND = 'radius = "5 m"\nangle = "180 deg"\nthickness = "{} m"\nvoussoirs = {}\n'


def write(folder, *arches):
    shutil.copy(CASES / "brescia-hazard.csv", folder)
    body = "".join(f'[arches.a{n}]\nmasonry = "stone"\nwidth = "1 m"\n{keys}\n' for n, keys in enumerate(arches))
    (folder / "case.toml").write_text(HEAD + body, encoding="utf-8")
    return folder / "case.toml"


def polygon(points):
    pairs = list(zip(points, [*points[1:], points[0]], strict=True))
    crosses = [(a.conjugate() * b).imag for a, b in pairs]
    return abs(sum(crosses)) / 2, sum((a + b) * c for (a, b), c in zip(pairs, crosses, strict=True)) / (
        3 * sum(crosses)
    )


def least_multiplier(joints, weights, sense, tie):
    """`weights` lists, for each block, its (weight, point). `tie` is a force, a height and two blocks."""
    best = math.inf
    # Five hinges make a mechanism too, if the tie keeps its length.
    counts = (4, 5) if tie[0] else (4,)
    for places in (each for count in counts for each in itertools.combinations(range(len(joints)), count)):
        for sides in itertools.product((0, 1), repeat=len(places)):
            hinges = np.array([joints[place][side] for place, side in zip(places, sides, strict=True)])
            stretch = [(hinge.imag - tie[1]) * (tie[2] < p <= tie[3]) for p, hinge in zip(places, hinges, strict=True)]
            turns = np.linalg.svd([np.ones(len(places)), hinges.real, hinges.imag, stretch][: len(places) - 1])[2][-1]
            turns *= np.sign(turns[0]) * (2 * sides[0] - 1)
            if (turns * (2 * np.array(sides) - 1) < 0).any():
                continue

            def move(block, point, places=places, turns=turns, hinges=hinges):
                return sum(
                    1j * turn * (point - hinge)
                    for p, turn, hinge in zip(places, turns, hinges, strict=True)
                    if p <= block
                )

            work = sum(weight * move(block, point) for block, own in enumerate(weights) for weight, point in own)
            held = tie[0] * max((move(tie[3], 1j * tie[1]) - move(tie[2], 1j * tie[1])).real, 0)
            best = min(best, (work.imag + held) / (sense * work.real)) if sense * work.real > 1e-9 else best
    return best


def test_oppenheim_and_milankovitch():
    assert_expected("arch")


def test_a_thin_semicircle_cannot_stand_and_a_slightly_thicker_one_does(tmp_path):
    trace = vincolo.assess(write(tmp_path, ROUND.format(0.53, 720), ROUND.format(0.54, 720)))
    assert [trace[f"arches.a{n}.stands"].value for n in (0, 1)] == [0, 1]
    assert (trace["arches.a0.fa"].value, trace["arches.a0.IS"].verdict) == (0, "not_met")
    assert [each.partition(":")[0] for each in trace.warnings if "cannot stand" in each] == ["arches.a0"]
    assert [trace[f"arches.a{n}.t_min"].value / 5 for n in (0, 1)] == pytest.approx([0.1075] * 2, abs=5e-5)
    assert 0 < trace["arches.a1.alpha0"].value < 0.01


@pytest.mark.parametrize("tie", [0, 15])
def test_an_uneven_arch_on_piers_agrees_with_every_mechanism_tried(tmp_path, tie):
    rays = [cmath.exp(1j * math.radians(angle)) for angle in (180, 150, 118, 85, 55, 25, 0)]
    ring = [(complex(2 * z.real, 2.2 * z.imag), complex(2.55 * z.real, 2.8 * z.imag)) for z in rays]
    rows = (
        f'{{ inner_x = "{i.real:.9f} m", inner_y = "{i.imag:.9f} m", outer_x = "{o.real:.9f} m", outer_y = "{o.imag:.9f} m" }}'
        for i, o in ring
    )
    keys = f"""joints = [{", ".join(rows)}]
        piers = {{ height = {{ left = "2 m", right = "3 m" }}, thickness = "1 m", load = "10 kN" }}
        loads = [{{ x = "0.5 m", weight = "8 kN" }}]
        fill = {{ height = "2 m", w = "15 kN/m^3" }}
        tie = "{tie} kN" """
    trace = vincolo.assess(write(tmp_path, keys))
    weights = []
    for (i1, o1), (i2, o2) in itertools.pairwise(ring):
        (area, centroid), back = polygon([i1, i2, o2, o1]), (o1 + o2) / 2
        depth = max(2 - back.imag, 0)
        own = [(22 * area, centroid), (15 * (o2 - o1).real * depth, back + 0.5j * depth)]
        weights.append(own + [(8, complex(0.5, back.imag + depth))] * (o1.real <= 0.5 < o2.real))
    weights = [[(44, -2.5 - 1j), (10, -2.5)], *weights, [(66, 2.5 - 1.5j), (10, 2.5)]]
    joints = [(-2 - 2j, -3 - 2j), *ring, (2 - 3j, 3 - 3j)]
    found = {
        name: least_multiplier(joints, weights, sense, (tie, 0, 1, 6)) for name, sense in (("right", 1), ("left", -1))
    }
    assert {name: trace[f"arches.a0.{name}.alpha"].value for name in found} == pytest.approx(found, rel=1e-6)
    assert trace["arches.a0.alpha0"].value == pytest.approx(min(found.values()), rel=1e-6)


def test_the_shapes_agree_where_they_meet(tmp_path):
    spanned = 'span = "9.25 m"\nrise = "{} m"\nthickness = "0.75 m"\nvoussoirs = 200\n'
    trace = vincolo.assess(write(tmp_path, ROUND.format(0.75, 200), spanned.format(4.625), spanned.format(4.6251)))
    assert [trace[f"arches.a{n}.shape"].value for n in range(3)] == ["circular", "circular", "pointed"]
    for key in ("alpha0", "H_min", "H_max", "t_min"):
        assert [trace[f"arches.a{n}.{key}"].value for n in (1, 2)] == pytest.approx(
            [trace[f"arches.a0.{key}"].value] * 2, rel=1e-3
        )


def test_a_flat_arch_has_its_closed_form_thrust_and_no_mechanism(tmp_path):
    rows = (
        f'{{ inner_x = "{x} m", inner_y = "0 m", outer_x = "{x} m", outer_y = "0.5 m" }}' for x in (-1, -0.5, 0, 0.5, 1)
    )
    flat = f"joints = [{', '.join(rows)}]\n"
    trace = vincolo.assess(write(tmp_path, flat))
    assert trace["arches.a0.H_min"].value == pytest.approx(22 * 2 / (8 * 0.5))
    assert "no mechanism of hinges" in trace.unavailable["arches.a0.fa"].en


def test_friction_and_backing_act_the_right_way(tmp_path):
    plain = ROUND.format(1.4, 30)
    trace = vincolo.assess(
        write(
            tmp_path,
            plain,
            plain + "friction = 5",
            plain + "friction = 0.55",
            plain + "friction = 0.2",
            plain + 'backing = "2 m"',
        )
    )
    free, rough, sliding, slippery, backed = (trace[f"arches.a{n}.alpha0"].value for n in range(5))
    assert (rough, slippery) == (pytest.approx(free), 0)
    assert 0 < sliding < free < backed


def test_the_linkage_collapses_where_a_portal_does():
    from vincolo.solvers.linkage import four_bar

    # Two blocks of 1 m by 4 m under a weightless lintel rock together, until each centroid is over its hinge.
    arrays = (
        [0, -1, 5, 6],
        [0, 4, 4, 0],
        [-1, 1, -1, 1],
        [10, 0, 10, np.nan],
        [-0.5, 2, 5.5, np.nan],
        [2, 4, 2, np.nan],
    )
    assert four_bar(1, *map(np.array, arrays))["displacement"] == pytest.approx(0.5, rel=2e-3)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('thickness = "1 m"', "radius and angle"),
        (ROUND.format(1, 9) + 'span = "3 m"', "one way only"),
        (ROUND.format(11, 9), "more than 0 m"),
        (ROUND.format(1, 2), "at least 3"),
        ('span = "4 m"\nrise = "3 m"\nthickness = "0.5 m"\nvoussoirs = 9', "even number"),
        (ROUND.format(1, 9) + 'loads = [{ x = "9 m", weight = "1 kN" }]', "outside the extrados"),
        (ROUND.format(1, 9) + 'piers = { height = "2 m", thickness = "0.5 m" }', "narrower"),
        (ROUND.format(1, 9) + 'tie_height = "6 m"', "between the base and the crown"),
    ],
)
def test_bad_arches_are_refused(tmp_path, keys, cause):
    result = run("check", write(tmp_path, keys))
    assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr
