"""The frame's solver by itself: piers under a beam that cannot turn, the elements' tangent, and the pool."""

import concurrent.futures
import math
from dataclasses import replace

import numpy as np
import pytest

import vincolo
from frames import FD, TAU, E, G, wall, write
from vincolo.solvers.frame import answers, batch
from vincolo.solvers.frame.elements import Limits, respond
from vincolo.solvers.frame.equilibrium import LoadedFrame
from vincolo.solvers.frame.mesh import GROUND, Box, Element, Mesh, MeshNode, Panel
from vincolo.solvers.frame.pushover import Job, push
from vincolo.solvers.frame.strengths import Strengths
from vincolo.solvers.frame.structure import assemble

H, T, STRESS = 3.0, 0.5, 0.3e6


@pytest.fixture(scope="module")
def jobs(tmp_path_factory):
    """Those of a plain wall, which carry the rulebook's functions."""
    found = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(answers, "push_all", lambda asked: found.extend(asked) or batch.push_all(asked))
        vincolo.assess(write(tmp_path_factory.mktemp("frame"), [wall("A", (0, 0), (3, 0), [], [], load=50)], (3, 3)))
    return found[:4]


def under_a_beam(jobs, lengths, **changes):
    """Piers fixed at both ends: the node above them is kept from turning."""
    box = Box(0, 10, 0, H)
    piers = [Element(0, True, Box(0, length, 0, H), T, (GROUND, 0)) for length in lengths]
    node = MeshNode(0, box, 5, (0, 10), STRESS * T * sum(lengths))
    mesh = Mesh([Panel(1, 0, (0, 0), (10, 0), box, T, 0, (), ())], [node], piers)
    structure = assemble(mesh, 1, np.array([E]), np.array([G]), 1.2)
    inner = structure.kinematics.copy()
    inner[:, :, structure.unknowns[0] == 1] = 0
    # The turn's equation must remain, so a stiff extra pier that only that turn shortens holds it.
    holder = np.zeros_like(inner[:1])
    holder[0, 0, list(structure.unknowns[0]).index(1)] = 1
    structure = replace(
        structure, members=np.arange(len(piers) + 1), kinematics=np.vstack([inner, holder]),
        panels=np.zeros(len(piers) + 1, int),
        unknowns=structure.unknowns[[0] * (len(piers) + 1)], stiffness=structure.stiffness[[*range(len(piers)), 0]],
    )  # fmt: skip
    depth, known = np.array([*lengths, 1.0]), jobs[0].frame.strengths
    figures = {name: np.full(len(depth), changes.get(name, each[0])) for name, each in known.figures.items()}
    figures |= {"depth": depth, "shape_factor": np.clip(H / depth, 1, 1.5)}
    unit = structure.at_floors(np.ones(1))
    frame = LoadedFrame(structure, Strengths(known.laws, figures, np.ones(len(depth), bool)), unit, unit)
    return push(Job(frame, 2e-4, 3e-3, 0.1, 0.01))


def stiffness(length):
    return 1 / (H**3 / (E * T * length**3) + 1.2 * H / (G * T * length))


def rocking(length):
    return STRESS * T * length**2 * (1 - STRESS / (0.85 * FD)) / H


def cracking(length):
    return length * T * 1.5 * TAU / min(max(H / length, 1), 1.5) * math.sqrt(1 + STRESS / (1.5 * TAU))


REGULAR = {"regular": 1, "fv0d": 5e4, "fbtd": 2e6, "fv_lim": 1e6, "sliding_friction": 0.4, "joint_friction": 0.577}
MODES = {
    "rocking": (1, {}, rocking(1), 0.01),
    "diagonal": (2.5, {}, cracking(2.5), 0.005),
    "stepped": (3, REGULAR | {"interlocking": 1}, 1.5 * (5e4 + 0.577 * STRESS) / 1.577, 0.005),
    # V = 3 (l / 2 - V h / (2 N)) t fv0 + 0.4 N, with N = 450 kN
    "sliding": (3, REGULAR | {"interlocking": 0.2}, (4.5 * T * 5e4 + 180e3) / (1 + 4.5 * T * 5e4 / 450e3), 0.005),
}


@pytest.mark.parametrize("mode", MODES)
def test_a_fixed_fixed_pier(jobs, mode):
    length, changes, strength, limit = MODES[mode]
    found = under_a_beam(jobs, [length], **changes)
    assert found.converged
    assert found.shears[1] / found.displacements[1] == pytest.approx(stiffness(length), rel=1e-5)
    assert found.shears.max() == pytest.approx(strength, rel=1e-4)
    assert found.displacements[-1] == pytest.approx(limit * H, rel=2e-4)
    assert found.shears[-1] < 1e-4 * strength
    assert found.at_end.forces[0, 0] == pytest.approx(STRESS * T * length, rel=1e-5)


def test_parallel_piers_add_up_and_fail_in_turn(jobs):
    found = under_a_beam(jobs, [0.8, 1, 2.5])
    piers = [(0.8, rocking(0.8), 0.03), (1, rocking(1), 0.03), (2.5, cracking(2.5), 0.015)]
    smooth = [
        (d, V)
        for d, V in zip(found.displacements, found.shears, strict=True)
        if min(abs(d - 0.015), abs(d - 0.03)) > 1e-5
    ]
    assert len(smooth) > 30
    for d, shear in smooth:
        assert shear == pytest.approx(sum(min(stiffness(s) * d, V) for s, V, last in piers if d < last), rel=1e-4)
    assert found.failures[:, :2] == pytest.approx(np.array([[2, 0.015], [0, 0.03], [1, 0.03]]), rel=2e-4)


def test_the_tangent_is_the_slope_of_the_forces():
    pick, count = np.random.default_rng(1), 400
    springs, at, rest = pick.uniform(1, 3, (count, 3)), pick.normal(size=(count, 3)), np.zeros((count, 3))
    limits = Limits(*pick.uniform(0.2, 2, (3, count)), *pick.uniform(-0.3, 0.6, (2, count)))
    found = respond(springs, at, rest, rest, limits)
    for column, nudge in enumerate(1e-7 * np.eye(3)):
        slopes = (respond(springs, at + nudge, rest, rest, limits).forces - found.forces) / 1e-7
        assert found.tangents[:, :, column] == pytest.approx(slopes, abs=1e-5)


def curves(jobs, workers):
    return {key: each.shears.tolist() for key, each in batch.outcomes(dict(enumerate(jobs)), workers)}


def test_spawned_processes_give_the_same_numbers(jobs, monkeypatch):
    alone = curves(jobs, 1)
    monkeypatch.setattr(LoadedFrame, "balance", lambda *_, **__: pytest.fail("a run was done in this process"))
    assert curves(jobs, 2) == alone


def test_without_a_pool_the_runs_are_done_in_this_process(jobs, monkeypatch):
    def refuse(*_):
        raise OSError

    monkeypatch.setattr(concurrent.futures, "ProcessPoolExecutor", refuse)
    assert curves(jobs, 2) == curves(jobs, 1)
