"""Labels and priors may have a language's letters as they are typed, or as they are respelt."""

from types import SimpleNamespace

import pytest

import voicebuild
from tests import synthetic
from unitsel.formats.segmentation import write_htk
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import create_frontend
from voicebuild import preparation
from voicebuild.preparation import Source

WORDS = "casa mesa vaca lodo cine queso luna toma chico nube pide aquí".split()
# The language whose rules made the phones, with those that it gives to "queso".
SPELLINGS = [("xx", "q u e s o"), ("es", "k e s o")]


def write_corpus(folder, language, monkeypatch):
    monkeypatch.setattr(synthetic, "WORDS", WORDS)
    monkeypatch.setattr(synthetic, "create_frontend", lambda: create_frontend(language))
    return synthetic.write_corpus(folder, count=12)


def write_labels(folder, truth):
    folder.mkdir()
    for name, timings in truth.items():
        write_htk(folder / f"{name}.lab", timings)
    return folder


def queso(frontend):
    return " ".join(frontend.transcript("queso")[0].phones)


@pytest.mark.parametrize(("language", "expected"), SPELLINGS)
def test_a_corpus_is_spelt_as_its_labels_or_prior_are(language, expected, tmp_path, monkeypatch):
    corpus, spanish = tmp_path / "corpus", create_frontend("es")
    truth = write_corpus(corpus, language, monkeypatch)
    labels = write_labels(tmp_path / "labels", truth)
    phones = frozenset(timing.label for timings in truth.values() for timing in timings)
    prior = SimpleNamespace(language="es", phones=phones)
    monkeypatch.setattr(preparation, "read_prior", lambda _: prior)

    assert queso(Source.read(corpus, spanish, None, labels).frontend) == expected
    assert queso(Source.read(corpus, spanish, None).with_prior(__file__).frontend) == expected


def test_a_voice_speaks_in_the_letters_of_its_labels(tmp_path, monkeypatch):
    corpus, voice = tmp_path / "corpus", tmp_path / "es.voice"
    labels = write_labels(tmp_path / "labels", write_corpus(corpus, "xx", monkeypatch))
    config = {"training": {"network_epochs": 0}}

    voicebuild.build(corpus, voice, language="es", labels=labels, config=config, jobs=1)

    with VoiceFile(voice) as file:
        assert queso(file.frontend()) == "q u e s o"
