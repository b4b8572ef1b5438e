import shutil
import subprocess

import numpy as np
import pytest
import soundfile

from unitsel import InputError
from voicebuild import evaluate
from voicebuild.evaluation import judges


@pytest.fixture
def flite(tmp_path_factory):
    """A folder with one sentence of real words."""
    if not shutil.which("flite"):
        pytest.skip("needs flite")
    folder = tmp_path_factory.mktemp("flite")
    command = ["flite", "-voice", "rms", "-t", "I have five good friends.", folder / "a.wav"]
    subprocess.run(command, check=True)
    return folder


@pytest.mark.filterwarnings("ignore:no predicted MOS")
def test_pocketsphinx_finds_the_one_wrong_word(flite, tmp_path):
    pytest.importorskip("pocketsphinx")
    (flite / "test.tsv").write_text("a\tI have 5 bad friends.\n")
    evaluation = evaluate([], flite / "test.tsv", tmp_path, folders={"x": flite}, jobs=1)
    assert evaluation.scores[0].heard["wer_sphinx"] == "i have five good friends"
    assert evaluation.scores[0].values["wer_sphinx"] == 20
    assert "Predicted WER" in evaluation.page.read_text(encoding="utf-8")


def test_predicted_mos_is_repeatable_and_falls_with_glitches(flite):
    pytest.importorskip("speechmos")
    predict = judges.Judges("en", mos=True).predictors()["predicted_mos"]
    clean = soundfile.read(flite / "a.wav", dtype="float32")[0]
    assert (
        predict(clean) == predict(clean) > predict(clean * (np.arange(len(clean)) % 2000 > 500)) + 1
    )


def test_a_missing_extra_is_dropped_with_its_remedy(monkeypatch, tmp_path):
    monkeypatch.setattr(judges, "find_spec", lambda module: None)
    for name in ("model.bin", "tokenizer.json"):
        (tmp_path / name).touch()
    chosen, notes = judges.choose_judges("en", True, tmp_path)
    assert chosen.recognisers() == chosen.predictors() == {}
    remedies = [note.partition("pip install ")[2] for note in notes]
    assert remedies == ['"unitsel[whisper]"', '"unitsel[sphinx]"', '"unitsel[mos]"']


@pytest.mark.parametrize(("language", "used"), [("en", True), ("en-GB", True), ("zh", False)])
def test_pocketsphinx_judges_only_english(monkeypatch, language, used):
    monkeypatch.setattr(judges, "find_spec", lambda module: True)
    assert judges.choose_judges(language, True, None)[0].sphinx == used


def test_a_whisper_model_that_would_need_a_download_is_refused(tmp_path):
    (tmp_path / "model.bin").touch()
    with pytest.raises(InputError, match=r"no tokenizer\.json"):
        judges.choose_judges("en", False, tmp_path)
