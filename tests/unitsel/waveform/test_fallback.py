import numpy as np

from unitsel.waveform.fallback import leaning


def test_a_short_stretch_leans_from_one_neighbour_to_the_other():
    found = leaning(7, np.array([1, 5]), np.array([0.4, -0.4]))
    np.testing.assert_allclose(found, [0.4, 0.4, 0.2, 0, -0.2, -0.4, -0.4], atol=1e-12)


def test_a_neighbour_does_not_move_the_rest_of_a_long_stretch():
    found = leaning(400, np.array([390]), np.array([0.3]))
    np.testing.assert_allclose(found[[399, 390, 370, 360]], [0.3, 0.3, 0.3, 0.15])
    assert not found[:351].any()
