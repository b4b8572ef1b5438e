import pytest

from unitsel.errors import InputError
from unitsel.formats.cues import Cue, read_cues
from unitsel.formats.textgrid import write_textgrid
from unitsel.timing import Timing

TWO = [Cue("Tom & I went home.", 1.5, 3), Cue("42", 3661, 3662.25)]
FILES = {
    "plain.srt": "1\n00:00:01,500 --> 00:00:03,000\nTom & I\nwent home.\n\n"
    "2\n01:01:01,000 --> 01:01:02,250\n42",
    "untidy.srt": "2\r\n1:01:01.0-->1:01:02.25 X1:4\r\n42\r\n"
    "1\r\n00:00:01,500 --> 00:00:03,000\r\n"
    "\r\n{\\an8}<i>Tom & I</i> went <font color=red>home.</font>\r\n \r\n",
    "notes.vtt": "WEBVTT\n\nSTYLE\n::cue {}\n\nfirst\n00:01.500 --> 00:03.000 align:start\n"
    "Tom &amp; I<00:02.000><c.x> went home.</c>\n\nNOTE unsaid\n\n"
    "01:01:01.000 --> 01:01:02.250\n42\n",
    "rolling.vtt": "WEBVTT\n\n00:01.500 --> 00:03.000\n \nTom & I went home.\n\n"
    "00:03.000 --> 00:03.010\nTom & I went home.\n\n"
    "01:01:01.000 --> 01:01:02.250\nTom & I went home.\n42\n",
    "labels.txt": "1,5\t1,5\tTom & I went home.\n\\\t100.0\t200.0\n"
    "3.0\t4.0\t\n3661.0\t3662.25\t42\n",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_every_form_gives_the_same_cues(tmp_path, name, encoding):
    (tmp_path / name).write_bytes(FILES[name].encode(encoding))
    assert read_cues(tmp_path / name) == TWO


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.srt", "1\n00:00:0x,000 --> 00:00:03,000\nHi", "line 2: expected"),
        ("a.srt", "1\n00:00:04,000 --> 00:00:03,000\nHi", "line 2: this cue ends before"),
        ("a.txt", "Labels\nn/a\t2.0\tHi\n3.0\t4.0\tthere", "line 2: expected"),
        ("a.vtt", "WEBVTT\n", "no cue"),
        ("a.txt", "1.0\t2.0\tHi\nthere", "line 2: expected"),
    ],
)
def test_faults_name_their_line(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_cues(tmp_path / name)


def test_a_textgrid_gives_sentences_or_else_words_joined_into_phrases(tmp_path):
    path = tmp_path / "a.TextGrid"
    words = [
        Timing("go", 1, 1.3),
        Timing("on", 1.3, 1.6),
        Timing("sil", 1.6, 2),
        Timing("no", 2, 2.4),
    ]
    tiers = {"phones": [Timing("g", 1, 1.1)], "words": words}
    write_textgrid(path, tiers, 3)
    assert read_cues(path) == [Cue("go on", 1, 1.6), Cue("no", 2, 2.4)]
    write_textgrid(path, tiers | {"Sentences": [Timing("Go on. No.", 1, 2.4)]}, 3)
    assert read_cues(path) == [Cue("Go on. No.", 1, 2.4)]


def test_a_tier_for_each_speaker_needs_a_choice(tmp_path):
    path = tmp_path / "a.TextGrid"
    write_textgrid(path, {"Ann": [Timing("Go on.", 0, 1)], "Anna": [Timing("No way.", 1, 2)]}, 3)
    assert read_cues(path, speaker="ann") == [Cue("Go on.", 0, 1, speaker="ann")]
    with pytest.raises(InputError, match="--speaker"):
        read_cues(path)


@pytest.mark.parametrize(
    ("name", "body", "texts"),
    [
        ("a.vtt", "{0}\n\nNOTE check this\n\nscene-two\n{1}\nGo.", ["Go."]),
        ("a.vtt", "{0}\n\nscene-two\n{1}\nGo.", ["Go."]),
        ("a.vtt", "{0}\nNOTE the time.\n\n{1}\n\nGo.", ["NOTE the time.", "Go."]),
        ("a.vtt", "{0}\n<ruby>漢<rt>kan</rt>字<rt>ji</ruby>だ", ["漢字だ"]),
        ("a.srt", "1\n{0}\n\n2\n{1}\nGo.", ["Go."]),
        ("a.srt", "1\n{0}\nRun.\n\n2\n{1}\nRun.\nNow.", ["Run.", "Run. Now."]),
        ("a.srt", "1\n{0}\nRun.\n\n2\n{1}\nRun.\n\n3\n{2}\nRun.", ["Run."] * 3),
        ("a.srt", "1\n{0}\nA.\n\n2\n{1}\nA.\nB.\n\n3\n{2}\nB.\nC.", ["A.", "B.", "C."]),
    ],
)
def test_a_subtitle_has_what_is_said_and_nothing_else(tmp_path, name, body, texts):
    times = [f"00:00:0{n}.000 --> 00:00:0{n + 1}.000" for n in range(3)]
    header = "WEBVTT\n\n" if name == "a.vtt" else ""
    (tmp_path / name).write_text(header + body.format(*times), encoding="utf-8")
    assert [cue.text for cue in read_cues(tmp_path / name)] == texts
