"""A script that has recordings is extended, and never rewritten."""

from pathlib import Path

import pytest

from tests import synthetic
from tests.commands import run
from unitsel import InputError, UnitselWarning
from voicebuild.corpus.scripts import write_script

OLD = "s00001\tThe café is red.\ns00002\tThe tall king keeps a fish."


@pytest.fixture
def script(tmp_path):
    (tmp_path / "s00001.wav").write_bytes(b"A recording.")
    return tmp_path / "script.tsv"


def test_a_longer_budget_adds_lines_and_the_same_one_adds_none(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book.txt").write_text(" ".join(synthetic.sentences(30)))
    script, subset = Path("me/script.tsv"), "voicebuild subset book.txt -o me/script.tsv --minutes"
    assert run(f"{subset} 0.2") == 0
    first = script.read_text()
    Path("me", first.partition("\t")[0] + ".wav").write_bytes(b"A recording.")

    assert [run(f"{subset} 0.2"), run(f"{subset} 0.1 --force")] == [0, 0]
    assert script.read_text() == first

    assert run(f"{subset} 0.6") == 0
    names, texts = zip(*(line.split("\t") for line in script.read_text().splitlines()), strict=True)
    assert script.read_text().startswith(first)
    assert len(set(names)) == len(set(texts)) == len(names) > 2 * first.count("\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_new_sentence_takes_no_id_that_is_in_use(script, encoding, newline):
    """The second sentence has been corrected to what was said, and so is not added again."""
    script.write_text(OLD, encoding=encoding, newline=newline)
    (script.parent / "s00003.flac").write_bytes(b"A recording whose line has gone.")
    texts = {"s00001": "Blue moon.", "s00002": "The tall king keeps the fish.", "s00003": "Snow."}

    with pytest.warns(UnitselWarning, match="its 2 lines stay, and 2 were added"):
        write_script(script, texts)

    expected = f"{OLD}\ns00001-2\tBlue moon.\ns00003-2\tSnow.\n".replace("\n", newline)
    assert script.read_bytes() == expected.encode("utf-8" if encoding == "utf-8" else "utf-8-sig")


def test_a_list_that_new_lines_would_spoil_is_refused(script):
    script.write_text(OLD.replace("\t", "|"), encoding="utf-8")
    with pytest.raises(InputError, match="cannot be added"):
        write_script(script, {"s00003": "Snow."})
    assert script.read_text(encoding="utf-8") == OLD.replace("\t", "|")


def test_so_is_one_in_an_encoding_that_cannot_be_told(script):
    script.write_text("s00001\t今天天气很好，我们去公园。", encoding="gbk")
    with pytest.raises(InputError, match="UTF-8"):
        write_script(script, {"s00003": "Snow."})
