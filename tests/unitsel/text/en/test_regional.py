import pytest

from unitsel.text.en import dictionary
from unitsel.text.frontend import create_frontend, restore_frontend


@pytest.fixture(scope="module")
def british():
    return create_frontend("en-GB")


def spoken(frontend, text):
    return " | ".join(" ".join(word.phones) for word in frontend.transcript(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("car", "k aa"),
        ("north", "n ao th"),
        ("near", "n ih ax"),
        ("squares", "s k w eh ax z"),
        ("letter", "l eh t ax"),
        ("nurse", "n er s"),
        ("red berry", "r eh d | b eh r iy"),
        ("camera furry", "k ae m ax r ax | f er r iy"),
        ("far away", "f aa r | ax w ey"),
        ("far, away", "f aa | ax w ey"),
        ("better off", "b eh t ax r | aa f"),
        ("law abiding", "l ao | ax b ay d ih ng"),
    ],
)
def test_r_is_said_only_before_a_vowel(british, text, expected):
    assert spoken(british, text) == expected


@pytest.mark.parametrize("pair", ["heart hot", "sharp shop", "course cross", "beard bid"])
def test_words_that_differed_by_r_keep_different_vowels(british, pair):
    first, second = (word.phones for word in british.transcript(pair))
    vowels = british.phone_classes["vowel"]
    assert [p for p in first if p in vowels] != [p for p in second if p in vowels]


def test_the_aligner_may_find_a_linking_r_or_none(british):
    word, _ = british.transcript("far away")
    assert [form[-1].phones for form in word.pronunciations] == [("f", "aa", "r"), ("f", "aa")]


def test_syllables_keep_their_stresses(british, english):
    text = "Psst, our interior decorator's wires were rearranged, or perhaps forever destroyed."
    for ours, theirs in zip(british.transcript(text), english.transcript(text), strict=True):
        shapes = [[(s.stress, s.primary) for s in w.pronunciations[0]] for w in (ours, theirs)]
        assert shapes[0] == shapes[1], ours.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("03/04/2025", "the third of april twenty twenty five"),
        ("12/25/2024", "the twenty fifth of december twenty twenty four"),
        ("2024-01-02", "the second of january twenty twenty four"),
        ("The 3/4/25 meeting", "the third of april twenty five meeting"),
        ("Our 3/4/25 meeting", "our third of april twenty five meeting"),
        ("I saw the the cat", "i saw the the cat"),
        ("Due on 3/4.", "due on the third of april"),
        ("3/4 full", "three quarters full"),
        ("25/12 to 2/1", "the twenty fifth of december to the second of january"),
        ('<speak><say-as interpret-as="date">3/4</say-as></speak>', "the third of april"),
        (
            '<speak><say-as interpret-as="date" format="md">3/4</say-as></speak>',
            "the fourth of march",
        ),
    ],
)
def test_the_day_comes_first(said, british, text, expected):
    assert said(text, british) == expected
    assert said("03/04/2025").startswith("march fourth")


def voice_of(language, resources):
    return restore_frontend(language, dictionary.lookup, resources.get)


def test_a_voice_has_the_accent_that_it_was_trained_with(british, english):
    assert spoken(voice_of("en-GB", british.resources()), "car") == "k aa"
    assert spoken(voice_of("en-GB", british.with_accent("rhotic").resources()), "car") == "k aa r"
    assert spoken(voice_of("en", english.with_accent("non-rhotic").resources()), "car") == "k aa"


def test_a_released_british_voice_stays_rhotic_but_reads_dates_day_first(said):
    assert spoken(voice_of("en_GB", {}), "car") == "k aa r"
    assert said("03/04/2025", voice_of("en_GB", {})).startswith("the third of april")
