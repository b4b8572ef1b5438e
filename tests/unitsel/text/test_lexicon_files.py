import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitsel.errors import InputError, UnitselWarning
from unitsel.text import lexicon_files
from unitsel.text.frontend import create_frontend
from unitsel.text.lexicon_files import read_lexicon

CLEAN = "café k ae f ey1\nread r iy1 d\nread r eh1 d\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n\r\n").encode("cp1252"),
        ";;; comment\ncafé  k ae f ey1 # French\nread  r iy1 d\nread(2)  r eh1 d",
        "café\t1.0\tk ae f ey1\nread\t0.6\t0.1\tr iy1 d\nread\t0.4\tr eh1 d",
        'My words,\nWord,Pronunciation\n"café","k ae f ey1"\n,\nread,r iy1 d\nread, r eh1 d',
        "IPA\tnote\tWord\nk ae f ey1\tFrench\tcafé\nr iy1 d\t\tread\nr eh1 d\tpast\tread",
        "phones,word\nk ae f ey1,café\nr iy1 d,read\nr eh1 d,read",
        "word;phones\ncafé;k ae f ey1\nread;r iy1 d\nread;r eh1 d",
        'MNCL\n("café" n (k ae f ey1))\n("read" v (((r iy d) 1)))\n("read" nil (((r eh d) 1)))',
    ],
)
def test_files_as_people_save_them(lexicon, content):
    assert [f"{r.word} {r.phones}" for r in read_lexicon(lexicon(content))] == CLEAN.splitlines()


@pytest.mark.parametrize(
    ("content", "cause"),
    [("a ey\n\nb\n", "line 3: no word or no phones"), ("a " * 600, "line 1: past the limit")],
)
def test_bad_lines_are_named(lexicon, content, cause):
    with pytest.raises(InputError, match=cause):
        read_lexicon(lexicon(content))


def test_too_many_lines_are_refused(lexicon):
    with pytest.raises(InputError, match="past the limit"):
        read_lexicon(lexicon("a a\n" * (lexicon_files.MOST_ENTRIES + 1)))


def test_an_empty_lexicon_gives_a_warning(lexicon):
    with pytest.warns(UnitselWarning, match="no entries"):
        assert read_lexicon(lexicon("word,phones\n")) == []


def test_phrases_are_left_out_with_a_warning_unless_asked_for(lexicon):
    with pytest.warns(UnitselWarning, match="line 1"):
        assert [row.word for row in read_lexicon(lexicon("New York\tn uw\nnew\tn uw"))] == ["new"]


PIECES = [*'ab1 \t\n,;"()/.#ˈə\u200b', " ey1", " ma3", "(2)", '("a" n (', "\n"]


@settings(max_examples=250, derandomize=True, deadline=None, database=None)
@given(
    data=st.binary(max_size=40) | st.lists(st.sampled_from(PIECES)).map("".join).map(str.encode),
    language=st.sampled_from(["en", "zh", "es"]),
)
def test_any_bytes_are_read_or_refused_in_one_line(tmp_path_factory, data, language):
    path = tmp_path_factory.getbasetemp() / "any.txt"
    path.write_bytes(data)
    try:
        with warnings.catch_warnings(action="ignore", category=UnitselWarning):
            words = create_frontend(language, lexicon=path).transcript("a b ab ba 1")
    except InputError as error:
        assert str(error).startswith(str(path)) and "\n" not in str(error)
    else:
        assert all(word.phones for word in words)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("R2D2's Wi-Fi's C++'s", ["aa r t uw z", "w iy f iy z", "s iy p iy z"]),
        ("Wi-Fi-free", ["w iy f iy", "f r iy"]),
        ("C++/R2D2—Wi-Fi.", ["s iy p iy", "s l ae sh", "aa r t uw", "w iy f iy"]),
        ("non-C++", ["n aa n", "s iy p iy"]),
    ],
)
def test_an_entry_is_found_inside_a_token(lexicon, phones, text, expected):
    path = lexicon("Wi-Fi w iy1 f iy\nR2D2 aa1 r t uw\nC++ s iy1 p iy\n")
    assert phones(text, create_frontend(lexicon=path)) == expected
