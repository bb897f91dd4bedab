"""The searches that make many trials at once, against closed forms."""

import numpy as np
import pytest

from vincolo.solvers.wide_search import first_crossing_wide, least_wide

GRID = np.linspace(0, 10, 41)


def test_roots_are_found_and_those_beyond_the_grid_are_bounds():
    squares = np.array([2, 81, 1e-4, -1, 200.0])
    roots, beyond = first_crossing_wide(lambda x: x**2 - squares[:, None], np.tile(GRID, (5, 1)))
    assert roots == pytest.approx([2**0.5, 9, 0.01, 0, 10], rel=1e-12)
    assert beyond.tolist() == [0, 0, 0, -1, 1]


def test_the_first_of_several_crossings_is_taken():
    [root], _ = first_crossing_wide(lambda x: np.sin(x) - 0.5, GRID[None])
    assert root == pytest.approx(np.pi / 6, rel=1e-12)


def test_a_jump_is_found_like_a_root():
    [root], _ = first_crossing_wide(lambda x: np.where(x < np.e, -1e-3, 50.0), GRID[None])
    assert root == pytest.approx(np.e, rel=1e-12)


def test_a_least_value_inside_and_at_an_end():
    products = np.array([2, 49, 400.0])
    found = least_wide(lambda x: x + products[:, None] / x, np.tile(GRID[1:], (3, 1)))
    assert found == pytest.approx([2**0.5, 7, 10], rel=1e-6)
