import pytest

from unitsel.errors import InputError, UnitselWarning
from unitsel.text.en.phones import notation
from unitsel.text.frontend import create_frontend


@pytest.fixture
def marked(lexicon, words):
    """The phones and stresses of each word of a text, under a lexicon."""

    def read(content, text):
        english = create_frontend(lexicon=lexicon(content))
        return [notation(word.pronunciations[0]) for word in words(text, english)]

    return read


@pytest.mark.parametrize("entry", ["ˈzɔːp", "/zɔp/", "Z AO1 P", "z ao p", "zawp"])
def test_an_entry_takes_endings_in_any_alphabet(marked, entry):
    assert marked(f"zorp {entry}", "zorps zorped zorping zorply unzorp ZORPs") == [
        "z ao1 p s",
        "z ao1 p t",
        "z ao1 p ih ng",
        "z ao1 p l iy",
        "ah2 n z ao1 p",
        "z ao1 p s",
    ]


def test_an_entry_outranks_the_dictionarys_possessive(marked):
    assert marked("Anna aa1 n ax", "Anna's") == ["aa1 n ax z"]


@pytest.mark.parametrize(
    ("word", "respelling", "expected"),
    [
        ("WCAG", "wuh cag", "w ah1 k ae2 g"),
        ("Siobhan", "shiv-AWN", "sh ih v ao1 n"),
        ("tomato", "tuh-MAH-toe", "t ax m aa1 t ow"),
        ("SQL", "sequel", "s iy1 k w ax l"),
        ("SQL", "S Q L", "eh2 s k y uw2 eh1 l"),
        ("PoC", "proof of it", "p r uw1 f ax v ih t"),
        ("AI", "ay eye", "ey1 ay2"),
        ("NY", "New York", "n uw2 y ao1 r k"),
    ],
)
def test_respellings(marked, word, respelling, expected):
    assert marked(f"{word} {respelling}", word) == [expected]


@pytest.mark.parametrize(
    "line", ["cat k aee t", "cat kat ae1", "casa k a s a", "New York n uw1", "My words"]
)
def test_phones_with_a_slip_are_no_respelling(lexicon, line):
    with pytest.raises(InputError, match=r"line 1: .* is not an English phone.* needs a tab"):
        create_frontend(lexicon=lexicon(line))


@pytest.mark.parametrize(
    "line", ["New York noo york", "ice cream eyes scream", "SQL server sequel server"]
)
def test_a_respelling_may_not_hide_where_its_entry_ends(lexicon, line):
    with pytest.raises(InputError, match=r"line 1: the entry may be .* in quotes"):
        create_frontend(lexicon=lexicon(line))


def test_quotes_show_where_an_entry_ends(marked):
    assert marked('"ice" eyes cream', "ice") == ["ay2 z k r iy1 m"]


def test_a_column_of_notes_is_no_part_of_a_respelling(lexicon, marked):
    with pytest.raises(InputError, match="line 1: a respelling must be one cell"):
        create_frontend(lexicon=lexicon("gif,jif,an image"))
    assert marked("word,respelling,note\ngif,jif,an image", "gif") == ["jh ih1 f"]


@pytest.mark.parametrize("heading", ["name,sound", "My list"])
def test_what_may_be_a_heading_is_not_taken_in_silence(lexicon, heading):
    with pytest.warns(UnitselWarning, match="line 1: .* if the line is a heading"):
        create_frontend(lexicon=lexicon(f"{heading}\ncat,k ae1 t"))


def test_other_words_are_not_taken_for_an_entrys_plural(lexicon, words):
    english = create_frontend(lexicon=lexicon("a ey1\ndn d aw1 n"))
    assert [word.text for word in words("As in DNS", english)] == ["as", "in", "d", "n", "s"]


@pytest.mark.parametrize(
    "content", ["St. Ives\tay1 v z", '"St. Ives" ay1 v z', "St. Ives,ay1 v z\nb,b iy1"]
)
def test_an_entry_of_several_words(marked, content):
    assert marked(content, "(st.\nIves) St. Ives's") == ["ay1 v z", "ay1 v z ih z"]


def test_the_longest_entry_wins_and_a_voice_keeps_it(lexicon, restored, phones):
    built = create_frontend(lexicon=lexicon("big\tb ey1\nbig sur\ts er1\nbig sur inn\tih1 n"))
    text = "Big Sur Inn, Big Sur, big, surely"
    assert phones(text, restored(built))[:3] == ["ih n", "s er", "b ey"]


def test_a_bad_entry_of_several_words_is_still_only_left_out(marked):
    with pytest.warns(UnitselWarning, match="line 1: left out"):
        assert marked("New York\t???\nnew\tn uw1", "new") == ["n uw1"]
