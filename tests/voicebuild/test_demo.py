import shutil

from voicebuild import demo
from voicebuild.commands import main


def test_the_demo_builds_speaks_credits_and_says_where(
    spoken_corpus, tmp_path, monkeypatch, capsys
):
    corpus = shutil.copytree(spoken_corpus[0], tmp_path / "corpus")
    (corpus / "COPYING").write_text("Synthetic speech, in the public domain.")
    monkeypatch.setattr(demo, "demo_corpus", lambda folder: corpus)
    monkeypatch.setattr(demo, "SENTENCES", {"one": "Red moon.", "two": "Warm bread."})

    assert main(["demo", "-o", str(tmp_path / "demo")]) == 0

    out, report = capsys.readouterr().out, tmp_path / "demo" / "report"
    assert "public domain" in out
    assert (report / "index.html").as_uri() in out
    assert len(list((report / "audio").rglob("*.wav"))) == 4
