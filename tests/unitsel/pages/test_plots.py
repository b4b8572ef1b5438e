import zlib

import numpy as np
import pytest

from unitsel.pages.plots import Box, axis_for, box_of, contour_path, waveform_path
from unitsel.pages.spectrogram import ROWS, brightness, spectrogram_png


def test_box_is_tukeys():
    assert box_of([1, 2, 3, 4, 5, 6, 7, 13, 14]) == Box(1, 3, 5, 7, 13, (14,))
    assert box_of([2]) == Box(2, 2, 2, 2, 2, ())


@pytest.mark.parametrize(
    ("values", "ticks"),
    [
        ([1, 5], (1, 2, 3, 4, 5)),
        ([-0.12, 0.3], (-0.2, -0.1, 0, 0.1, 0.2, 0.3)),
        ([0], (0, 0.2, 0.4, 0.6, 0.8, 1)),
    ],
)
def test_ticks_are_round_and_cover_the_values(values, ticks):
    axis = axis_for(values)
    assert axis.ticks == ticks
    assert (axis.at(ticks[0]), axis.at(ticks[-1])) == ("0.0%", "100.0%")


def test_a_contour_is_logarithmic_and_breaks_where_unvoiced():
    f0 = np.array([100.0, 200, 0, 400, 400])
    assert contour_path(f0, (100, 400)) == "M0,1000 200,500M600,0 800,0"


def test_a_waveforms_outline_keeps_a_single_click():
    samples = np.zeros(20000)
    samples[5003] = 0.1
    points = waveform_path(samples).strip("Mz").split()
    assert [point for point in points if not point.endswith(",500")] == ["250,0"]


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
def test_a_tone_is_drawn_at_its_time_and_frequency(rate):
    time = np.arange(rate) / rate
    image = brightness(np.sin(2 * np.pi * 2000 * time) * (time > 0.5), rate, 100)
    assert not image[:, :49].any()
    assert set(image[::-1, 51:99].argmax(axis=0)) == {ROWS * 2000 // 8000}


def test_silence_is_a_dark_image():
    png = spectrogram_png(np.zeros(16000), 16000, 50)
    assert zlib.decompress(png.partition(b"IDAT")[2]) == bytes(ROWS * 51)
