import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from sensor_deploy.optimize.voronoi.cells import voronoi_cells

BOX = np.array([[0.0, 0, 0], [10, 8, 3]])


@given(st.integers(1, 12), st.integers(0, 1000), st.booleans())
def test_cells_tile_the_box_and_hold_the_nearest_points(count, seed, on_one_plane):
    positions = np.random.default_rng(seed).uniform(0.1, BOX[1] - 0.1, (count, 3))
    if on_one_plane:
        positions[:, 2] = 2.9
    cells = voronoi_cells(positions, BOX)
    assert sum(ConvexHull(cell.vertices).volume for cell in cells) == pytest.approx(240)
    for index, cell in enumerate(cells):
        distances = np.linalg.norm(cell.vertices[:, None] - positions, axis=2)
        assert distances[:, index] == pytest.approx(distances.min(axis=1))
        touching = (np.abs(distances - distances[:, index, None]) < 1e-9).any(axis=0)
        assert set(cell.neighbours) == set(np.flatnonzero(touching)) - {index}


def test_two_at_one_spot_share_a_cell():
    one, twin, _ = voronoi_cells(np.array([[2.0, 4, 2], [2, 4, 2], [8, 4, 2]]), BOX)
    assert ConvexHull(one.vertices).volume == pytest.approx(120)
    assert (one.neighbours, twin.neighbours) == ((1, 2), (0, 2))
