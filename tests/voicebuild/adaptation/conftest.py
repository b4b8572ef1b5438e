import numpy as np
import pytest

from tests import synthetic
from unitsel import Voice
from unitsel.parametric.dio import track_f0
from voicebuild.adaptation.pipeline import adapt


@pytest.fixture(scope="session")
def other_corpus(tmp_path_factory):
    """Ten sentences of a speaker with a higher voice, and their true phone timings."""
    folder = tmp_path_factory.mktemp("speakers") / "high"
    truth = synthetic.write_corpus(folder, count=10, seed=5, f0=210.0, formant_scale=1.12)
    (folder / "COPYING").write_text("Spoken by the high voice.")
    return folder, truth


@pytest.fixture(scope="session")
def adapted_path(voice_path, other_corpus, tmp_path_factory):
    path = tmp_path_factory.mktemp("adapted") / "high.voice"
    adapt(voice_path, other_corpus[0], path, jobs=1)
    return path


@pytest.fixture(scope="session")
def pitch_of():
    """The median F0 with which a voice speaks a sentence, as WORLD hears it."""

    def measure(path, backend="parametric"):
        with Voice(path) as voice:
            speech = voice.synthesize("Green river moves warm rain.", backend=backend)
        f0 = track_f0(speech.samples.astype(float), speech.sample_rate, (70, 400))
        return np.median(f0[f0 > 0])

    return measure
