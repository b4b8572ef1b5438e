from itertools import product

import pytest

from unitsel.errors import InputError, UnitselWarning, VoiceFileError
from unitsel.text.frontend import create_frontend, restore_frontend
from unitsel.text.generic.phone_set import PhoneSet

# A language like Italian: c is soft before i, h is silent, and x is two phones.
SOUNDS = {"ca": "k a", "ci": "tS i", "chi": "k i", "xo": "k s o", "ta": "t a", "mo": "m o"}


@pytest.fixture
def dictionary(lexicon):
    rows = [
        "".join(parts) + " " + " ".join(map(SOUNDS.get, parts))
        for parts in product(SOUNDS, repeat=2)
    ]
    return create_frontend("it", lexicon=lexicon("\n".join([*rows, "2 t o", "tata t o"])))


def shape(form):
    return [(" ".join(syllable.phones), syllable.stress) for syllable in form]


def test_rules_are_learnt_from_a_dictionary(dictionary, words):
    listed, guessed = words("Tata cichixocà", dictionary)
    assert (len(listed.pronunciations), listed.guessed) == (2, False)
    assert [phones for phones, _ in shape(guessed.pronunciations[0])] == [
        "tS i",
        "k i",
        "k s o",
        "k a",
    ]
    assert guessed.guessed
    assert dictionary.phone_classes == {}


def test_a_voice_keeps_the_rules(dictionary, restored, lexicon, words, phones):
    voice = restored(dictionary, lexicon=lexicon("moca m i", "user.txt"))
    assert words("tata, cichixo 22", voice) == words("tata, cichixo 22", dictionary)
    assert phones("moca", voice) == ["m i"]
    with pytest.raises(InputError, match="line 1: 'zz' is not one of this voice's phones"):
        restored(dictionary, lexicon=lexicon("moca zz a", "user.txt"))
    with pytest.raises(VoiceFileError, match="damaged"):
        restore_frontend("it", lambda _: (), lambda _: b"{")


def test_unlisted_digits_and_other_scripts_are_left_out(dictionary, said):
    with pytest.warns(UnitselWarning):
        assert said("moca 27 да", dictionary) == "moca 2"


@pytest.mark.parametrize(
    ("notations", "expected"),
    [
        (["k A2 s O0", "s O1 k"], [("k A", 1), ("s O", 0)]),
        (["m a3 m o5", "m a1"], [("m a", 3), ("m o", 5)]),
        (["k a ˈs o", "s o"], [("k a", 0), ("s o", 1)]),
        (["/ˈt͡ʃaː.xo/", "so"], [("t͡ʃ aː", 1), ("xx o", 0)]),
        (["p1 p10 p2 p10", "p2 p10 p3", "p3 p10 p1"], [("p1 p10", 0), ("p2 p10", 0)]),
    ],
)
def test_vowels_and_stress_are_inferred(notations, expected):
    phone_set = PhoneSet.infer(notations)
    assert shape(phone_set.syllables(phone_set.split(notations[0]))) == expected
    assert PhoneSet.from_json(phone_set.to_json()) == phone_set


def test_letters_are_phones_and_stress_may_be_marked(words):
    russian = create_frontend("ru")
    plus, acute, plain = words("Вол+ос воло\u0301с мой", russian)
    assert (plus.text, shape(plus.pronunciations[0])) == ("волос", [("в о", 0), ("л о с", 1)])
    assert acute.pronunciations == plus.pronunciations
    assert (shape(plain.pronunciations[0]), plain.guessed) == ([("м о й", 0)], False)


def test_a_voice_of_letters_knows_its_script(restored, said):
    voice = restored(create_frontend("ru"), phones=list("данет"))
    with pytest.warns(UnitselWarning, match="yes"):
        assert said("да yes нет", voice) == "да нет"
