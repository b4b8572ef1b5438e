import numpy as np

from unitsel.selection.units import DETAIL, STEPS, quantised
from voicebuild.inventory import confusion
from voicebuild.inventory.confusion import confusions


def phones_at(levels):
    """Phones that are alike but for one cepstrum of their first state."""
    details = np.zeros(2 * len(levels), DETAIL)
    details["lengths"] = 2
    details["moments"][::2, 0, 0, 1] = quantised(levels, STEPS[1])
    return details


def test_confusion_is_that_of_two_gaussians_in_closed_form(monkeypatch):
    monkeypatch.setattr(confusion, "_BLOCK", 7)
    side = np.repeat([-1, 1], 20)
    levels = side + np.tile([-2, -1, 0, 1, 2], 8) / 2  # Means -1 and 1, variance 0.5.

    found = confusions(phones_at(levels), np.where(side < 0, 3, 8))

    log_odds = 2 * side * levels / (0.5 * 1.05) / 3
    np.testing.assert_allclose(found, np.log1p(np.exp(-log_odds)), atol=1e-5)


def test_a_phone_with_no_rival_is_never_confused():
    assert confusions(phones_at(np.array([0.5, 0.5])), np.array([4, 4])).tolist() == [0, 0]
