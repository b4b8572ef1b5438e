import re
import shutil

import numpy as np
import pytest

import voicebuild
from tests import synthetic
from unitsel import ConfigError, InputError, Voice
from unitsel.config import default_config
from unitsel.plan import plan_words
from unitsel.resources import resource_folder
from unitsel.store.reader import VoiceFile
from unitsel.text.utterance import Prosody
from voicebuild.commands import main
from voicebuild.prior.aligning import adapted_mixtures
from voicebuild.prior.file import read_prior, shipped_prior
from voicebuild.prior.regression import shrunken_regression
from voicebuild.training.gmm import Mixtures
from voicebuild.training.moments import moments_of


@pytest.fixture(scope="module")
def few(tmp_path_factory):
    folder = tmp_path_factory.mktemp("few")
    synthetic.write_corpus(folder, 8, rate=22050)
    return folder


def spectra(path, text):
    """The mean cepstra of each phone's middle state."""
    with VoiceFile(path) as file:
        words = file.frontend().transcript(text)
        plan = plan_words(words, file.models(), file.config(), Prosody())[0]
    return plan.hmm.generating("spectrum").mean[plan.speech, 2, 1:13]


def objections(report):
    return [warning.message for warning in report.warnings if warning.kind == "prior"]


def test_the_regression_goes_from_its_guess_to_least_squares():
    rng = np.random.default_rng(0)
    inputs, matrix, bias = rng.normal(size=(50, 3)), rng.normal(size=(3, 2)), rng.normal(size=2)
    outputs, guess = inputs @ matrix + bias, np.eye(3, 2)
    for weight, expected in (1e9, (matrix, bias)), (1e-9, (guess, np.zeros(2))):
        found = shrunken_regression(inputs, outputs, np.full(50, weight), guess, 1.0)
        np.testing.assert_allclose(np.vstack(found), np.vstack(expected), atol=1e-6)


def test_a_state_that_was_never_heard_moves_as_the_others_did():
    rng = np.random.default_rng(0)
    means = rng.normal(size=(20, 1, 2))
    truth = means @ [[1.2, 0.3], [0, 0.8]] + [1, -1]
    moments = np.array([moments_of(rng.normal(own, 0.5, (5000, 2))).sum(axis=0) for own in truth])
    moments[0] = 0
    found = adapted_mixtures(
        Mixtures(np.ones((20, 1)), means, np.ones_like(means)), moments[:, None]
    )
    np.testing.assert_allclose(found.mean, truth, atol=0.05)
    np.testing.assert_allclose(found.variance[1:], 0.25, atol=0.04)


def test_a_prior_brings_a_tiny_voice_nearer_to_a_larger_one(prior, few, tmp_path):
    synthetic.write_corpus(tmp_path / "many", 60, rate=22050)
    alone, text = {"training": {"prior": False}}, " ".join(synthetic.WORDS)
    voicebuild.build(tmp_path / "many", tmp_path / "many.voice", config=alone, jobs=1)
    voicebuild.build(few, tmp_path / "alone.voice", config=alone, jobs=1)
    voicebuild.build(few, tmp_path / "helped.voice", prior=prior, jobs=1)

    truth = spectra(tmp_path / "many.voice", text)
    alone, helped = (
        np.mean((spectra(tmp_path / f"{name}.voice", text) - truth) ** 2)
        for name in ("alone", "helped")
    )
    assert helped < 0.8 * alone
    for name in "alone", "helped":
        with VoiceFile(tmp_path / f"{name}.voice") as file:
            assert ("> The low speaker's notice." in file.credit) == (name == "helped")
            assert {row.name for row in file.recordings()} == {f"s00{n}" for n in range(8)}


def test_an_ample_corpus_takes_only_a_prior_that_is_named(prior, few, tmp_path, monkeypatch):
    for module in "preparation", "training.stage":
        monkeypatch.setattr(f"voicebuild.{module}.AMPLE_FRAMES", 1)
    for named in None, prior:
        report = voicebuild.build(
            few, tmp_path / "a.voice", prior=named, jobs=1, cache=tmp_path / "c"
        )
        with VoiceFile(report.voice) as file:
            assert not objections(report) and ("low speaker" in file.credit) == bool(named)
            assert ["spectrum" in own.layout for own in file.models().networks] == [False]
            assert file.inventory().frames.take(np.arange(1)).shape == (1, 13 + 1)


def test_a_corpus_with_other_phones_does_without(prior, few, tmp_path):
    (tmp_path / "words.txt").write_text("red zh ow1 jh\n")
    report = voicebuild.build(
        few, tmp_path / "a.voice", prior=prior, lexicon=tmp_path / "words.txt"
    )
    assert "never heard jh zh" in objections(report)[0]
    with Voice(tmp_path / "a.voice") as voice:
        assert voice.synthesize("Red.").duration > 0.2


def test_ours_is_not_used_on_sounds_that_it_cannot_follow(few, tmp_path):
    report = voicebuild.build(few, tmp_path / "a.voice", jobs=1)
    assert "cannot follow this speech" in objections(report)[0]
    with VoiceFile(report.voice) as file:
        assert "VCTK" not in file.credit


def test_ours_aligns_a_minute_of_speech_and_finds_the_slip(shared, tmp_path):
    takes = sorted((shared / "corpora/arctic-slt-test/wav").iterdir())[:21]
    prompts = (shared / "corpora/arctic-slt-test/etc/txt.done.data").read_text()
    texts = dict(re.findall(r'\( (\S+) "(.*)" \)', prompts))
    corpus = tmp_path / "corpus"
    corpus.mkdir()
    for n, audio in enumerate(takes[:10] + takes[11:]):
        shutil.copy(audio, corpus / f"t{n:02}{audio.suffix}")
        (corpus / f"t{n:02}.txt").write_text(texts[takes[n].stem])

    report = voicebuild.build(corpus, tmp_path / "a.voice", jobs=1)

    assert not objections(report)
    with VoiceFile(report.voice) as file:
        used = [row.text for row in file.recordings() if row.rejection is None]
        assert used == [texts[audio.stem] for audio in takes[:10] + takes[11:20]]
        assert "VCTK" in file.credit


def test_what_cannot_serve_as_the_prior_is_refused(prior, few, tmp_path):
    content, damaged, output = prior.read_bytes(), tmp_path / "b.prior", tmp_path / "a.voice"
    for own in b"", b"text", content[:-1000], content[:5000] + bytes(50) + content[5050:]:
        damaged.write_bytes(own)
        with pytest.raises(InputError, match=r"b\.prior: is damaged"):
            voicebuild.build(few, output, prior=damaged)
    with pytest.raises(InputError, match="is a prior for 'en', not for 'de'"):
        voicebuild.build(few, output, prior=prior, language="de")
    with pytest.raises(ConfigError, match=r"training\.prior"):
        voicebuild.build(few, output, prior=prior, config="nitech2005")


def test_no_damage_to_the_zip_directory_raises_anything_else(prior, tmp_path):
    content, damaged, refused = prior.read_bytes(), tmp_path / "b.prior", 0
    first = content.index(b"PK\x01\x02", -4000)
    for place in [*range(first, first + 46), *range(len(content) - 22, len(content))]:
        damaged.write_bytes(content[:place] + b"\xff" + content[place + 1 :])
        try:
            assert read_prior(damaged).language == "en"
        except InputError:
            refused += 1
    assert refused > 20


def test_a_language_without_phone_classes_takes_those_of_its_prior(spoken_corpus, few, tmp_path):
    path = tmp_path / "xx.prior"
    assert (
        main(["prior", str(spoken_corpus[0]), "--language", "xx", "-o", str(path), "--jobs", "1"])
        == 0
    )
    report = voicebuild.build(few, tmp_path / "a.voice", language="xx", prior=path, jobs=1)
    assert not objections(report)
    with VoiceFile(report.voice) as file:
        assert "e" in file.phones().classes["vowel"]


def test_a_prior_replaces_no_other_file(few, tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert main(["prior", str(few), "-o", str(tmp_path / "notes")]) == 1
    assert "this is not a prior" in capsys.readouterr().err


def test_ours_is_small_and_credited_and_no_published_system_uses_it():
    path = shipped_prior("en-GB")
    credit = read_prior(path).credit
    assert path.stat().st_size < 8e6 and shipped_prior("zh") is None
    assert all(name in credit for name in ("Carnegie Mellon", "VCTK", "LibriSpeech"))
    assert (resource_folder("licenses") / "Prior.txt").read_text().strip() == credit.strip()
    presets = [path.stem for path in resource_folder("configs").glob("*.toml")]
    users = {own for own in presets if default_config().overlaid(own).training.prior}
    assert users == {"default", "tonal"}
