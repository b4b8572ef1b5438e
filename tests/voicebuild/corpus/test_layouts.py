import numpy as np
import pytest
import soundfile

import voicebuild
from unitsel import textfile
from unitsel.errors import ConfigError, InputError, UnitselWarning
from unitsel.formats.cues import Cue
from unitsel.formats.transcripts import Choice
from voicebuild.corpus.audio import AudioError, stream
from voicebuild.corpus.layouts import common_voice
from voicebuild.corpus.reading import read_corpus

A, B = "The door was open.", "We went in."
RATE = 16_000
VOTES = "path\tsentence\tup_votes\n"


def texts(corpus):
    return {recording.name: recording.text for recording in corpus.recordings}


@pytest.mark.filterwarnings("ignore:.*disagrees with")
@pytest.mark.parametrize(
    ("layout", "found", "text"),
    [(None, "ljspeech", A), ("files", "files", B), ("festvox", "festvox", "Sit down.")],
)
def test_the_layout_is_named_and_may_be_overridden(make_folder, layout, found, text):
    files = {"metadata.csv": f"a1|{A}", "a1.txt": B, "old.data": '( a1 "Sit down." )'}
    corpus = read_corpus(make_folder(["a1.wav"], files), Choice(layout=layout))
    assert (texts(corpus), [origin.layout for origin in corpus.origins]) == ({"a1": text}, [found])


def test_a_layout_that_is_not_there_is_refused(make_folder):
    folder = make_folder(["a1.wav"], {"a1.txt": A})
    with pytest.raises(InputError, match="no transcripts for --layout common-voice"):
        voicebuild.check(folder, layout="common-voice")
    with pytest.raises(ConfigError, match="no layout 'vox'; choose from book, common-voice"):
        voicebuild.check(folder, layout="vox")


def test_one_file_of_a_recordings_own_does_not_hide_the_list(make_folder):
    files = {"list.tsv": f"a1\t{A}\na2\t{A}\na3\t{A}", "a1.txt": B}
    with pytest.warns(UnitselWarning, match=r"list\.tsv disagrees with .*a1\.txt"):
        corpus = read_corpus(make_folder(["a1.wav", "a2.wav", "a3.wav"], files))
    assert texts(corpus) == {"a1": B, "a2": A, "a3": A}


@pytest.mark.parametrize("own", [("yes", "no"), (A, B)])
@pytest.mark.parametrize(
    "stale",
    [
        {"old.tsv": "a1\tAn old line.\na2\tAnd another."},
        {"text": "a1 An old line.\na2 And another.", "utt2spk": "a1 amy\na2 amy"},
        {"validated.tsv": f"{VOTES}a1.mp3\tAn old line.\t2\na2.mp3\tAnd another.\t2"},
    ],
)
def test_a_recordings_own_file_beats_a_list_with_a_warning(make_folder, own, stale):
    folder = make_folder(["a1.wav", "a2.wav"], stale | {"a1.txt": own[0], "a2.txt": own[1]})
    with pytest.warns(UnitselWarning, match=r"disagrees with .*a1\.txt, which is used"):
        assert tuple(texts(read_corpus(folder)).values()) == own


def test_files_that_hold_a_mood_do_not_beat_a_list(make_folder):
    files = {"list.tsv": f"a1\t{A}\na2\t{B}", "a1.lab": "calm", "a2.lab": "calm"}
    with pytest.warns(UnitselWarning, match=r"a1\.lab disagrees with .*list\.tsv"):
        assert texts(read_corpus(make_folder(["a1.wav", "a2.wav"], files))) == {"a1": A, "a2": B}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("files", [{"a1.txt": A, "a2.txt": B}, {"metadata.csv": f"a1|{A}\na2|{B}"}])
def test_listeners_votes_hold_against_other_transcripts(make_folder, files):
    votes = {"validated.tsv": f"{VOTES}a1.mp3\t{A}\t2", "invalidated.tsv": f"{VOTES}a2.mp3\t{B}\t0"}
    corpus = read_corpus(make_folder(["a1.wav", "a2.wav"], files | votes))
    assert (texts(corpus), [x.reason[:10] for x in corpus.rejected]) == ({"a1": A}, ["voted down"])


@pytest.mark.parametrize("other", [{"talk.txt": A}, {"metadata.csv": f"talk|{A}"}])
def test_kaldis_segments_hold_against_a_text_of_the_whole(make_folder, other):
    folder = make_folder(["talk.wav"], other | {"segments": "u1 talk 0.1 0.3", "text": f"u1 {B}"})
    [talk] = read_corpus(folder, narrations=True).narrations
    assert talk.cues == (Cue(B, 0.1, 0.3, "u1"),)


def test_kaldis_text_is_a_table_if_the_user_names_a_column(make_folder):
    folder = make_folder(["a1.wav"], {"text": f"a1\tamy\t{A}", "wav.scp": "a1 a1.wav"})
    assert texts(read_corpus(folder, Choice(text_column=3))) == {"a1": A}


def test_a_list_that_cannot_be_read_is_named_if_audio_is_left_over(make_folder):
    files = {"one.tsv": f"a1\t{A}", "two.tsv": "a2\tПривет".encode("cp1251")}
    with pytest.warns(UnitselWarning, match=r"passed over .*two\.tsv, line 1: neither"):
        assert texts(read_corpus(make_folder(["a1.wav", "a2.wav"], files))) == {"a1": A}


@pytest.mark.parametrize("files", [{}, {"wav.scp": "a1 a1.wav\na2 a2.wav"}])
def test_kaldis_text_has_no_delimiter_but_the_first_space(make_folder, files):
    said = {"a1": "yes|no,maybe", "a2": "left|right,up"}
    files = files | {"text": "".join(f"{name} {text}\n" for name, text in said.items())}
    assert texts(read_corpus(make_folder(["a1.wav", "a2.wav"], files))) == said


def test_kaldis_segments(make_folder):
    folder = make_folder(["talk.wav"], {"segments": "u2 talk 0.4 -1\nu1 talk 0.1 0.25\n"})
    with pytest.raises(InputError, match="no file called text"):
        read_corpus(folder, narrations=True)
    (folder / "text").write_text("u1 GO ON\nu2\tNO\n")
    (folder / "utt2spk").write_text("u1 ann\n")
    [talk] = read_corpus(folder, narrations=True).narrations
    assert talk.cues == (Cue("GO ON", 0.1, 0.25, "u1", "ann"), Cue("NO", 0.4, 0.5, "u2"))


@pytest.mark.parametrize(
    "files",
    [
        {"wav.scp": "r call.wav", "segments": "u0 r 0.5 2.5 0\nu1 r 0.5 2.5 1"},
        {
            "wav.scp": "r0 sox call.wav -t wav - remix 1 |\nr1 sox call.wav -t wav - remix 2 |",
            "segments": "u0 r0 0.5 2.5\nu1 r1 0.5 2.5",
        },
        {"wav.scp": "u0 sox call.wav -t wav - remix 1 |\nu1 sox call.wav - remix 2 rate 16k |"},
    ],
)
@pytest.mark.filterwarnings("ignore:.*never run")
def test_each_segment_is_cut_from_its_own_channel(make_folder, tmp_path, files):
    folder = make_folder([], files | {"text": f"u0 {A}\nu1 {B}"})
    time = np.arange(3 * RATE) / RATE
    tones = np.sin(2 * np.pi * np.outer(time, [200, 300])) * [0.5, 0.1]
    soundfile.write(folder / "call.wav", tones * (abs(time - 1.5) < 0.8)[:, None], RATE)
    voicebuild.segment(folder, tmp_path / "cut", jobs=1, cache=tmp_path / "cache")
    for name, hertz in ("u0", 200), ("u1", 300):
        samples, _ = soundfile.read(tmp_path / "cut" / "wav" / f"{name}.wav")
        assert abs(np.fft.rfft(samples, RATE)).argmax() == hertz
    with pytest.raises(AudioError, match="no channel 2"):
        next(stream(folder / "call.wav", RATE, most_seconds=10, channel=2))


def test_a_command_that_is_not_run_is_warned_of(make_folder):
    files = {"wav.scp": "a1 sox a1.wav -t wav - speed 0.9 |", "text": f"a1 {A}"}
    with pytest.warns(UnitselWarning, match="used as they are"):
        assert texts(read_corpus(make_folder(["a1.wav"], files))) == {"a1": A}


def test_a_stray_list_with_a_name_of_common_voices_stops_nothing(make_folder):
    files = {"a1.txt": A, "train.tsv": b"\0\1\2\xff\0\0\x81"}
    assert texts(read_corpus(make_folder(["a1.wav"], files))) == {"a1": A}


def test_common_voice_is_streamed_past_the_limit_on_lists(make_folder, monkeypatch):
    monkeypatch.setattr(textfile, "MOST_BYTES", 1000)
    monkeypatch.setattr(common_voice, "_MOST_MISSING", 5)
    rows = [f'amy\tc{n}.mp3\t"Sentence {n}, unclosed.\t2\n' for n in range(200)]
    files = {"validated.tsv": "client_id\tpath\tsentence\tup_votes\n" + "".join(rows)}
    with pytest.warns(UnitselWarning, match="198 of its clips are missing"):
        corpus = read_corpus(make_folder(["clips/c0.wav", "clips/c199.wav"], files))
    assert texts(corpus) == {f"c{n}": f'"Sentence {n}, unclosed.' for n in (0, 199)}
    assert len(corpus.rejected) == 5


@pytest.mark.parametrize(
    "files",
    [
        {"ProsodyLabeling/000001-010000.txt": "000001\t他说#2我们#1走#4。\r\n\tta1 shuo1 wo3\r\n"},
        {"Wave/000001.txt": "他说#2我们#1走#4。"},
    ],
)
def test_databaker(make_folder, files):
    corpus = read_corpus(make_folder(["Wave/000001.wav"], files))
    assert (texts(corpus), corpus.rejected) == ({"000001": "他说，我们 走。"}, ())
