import pytest

from unitsel.commands.phones import _marked
from unitsel.errors import VoiceFileError
from unitsel.text.frontend import create_frontend, restore_frontend
from unitsel.text.utterance import Boundary

MAYAN = "qʼij\tqʼ i x\nqij\tq i x\nja'\tx a ʔ\nja\tx a\nqa:j\tq aː x\n"


def stressed(frontend, text):
    return [_marked(word.pronunciations[0]) for word in frontend.transcript(text)]


def released(language, phones):
    """The front end of a voice of letters that stores no spelling."""
    return restore_frontend(language, lambda _: (), lambda _: None, phones=set(phones))


def test_a_dictionarys_apostrophe_and_colon_are_letters(lexicon, restored):
    built = create_frontend("quc", lexicon=lexicon(MAYAN))
    for frontend in (built, restored(built)):
        assert stressed(frontend, "q’ij qij Ja'. ja") == ["qʼ i xx", "q i xx", "xx a ʔ", "xx a"]
        glottal, long = stressed(frontend, "qa' ja:q")
        assert (glottal, long[-4:]) == ("q a ʔ", "aː q")
        assert stressed(frontend, "‘qij ja’ ja’") == ["q i xx", "xx a ʔ", "xx a"]
        assert frontend.transcript("ja: qij")[0].boundary == Boundary.CLAUSE


def test_an_apostrophe_is_a_phone_unless_the_language_elides_with_it():
    assert stressed(create_frontend("quc"), "kʼa ka ta' 'ta'") == ["k ʼ a", "k a", "t a ʼ", "t a"]
    assert stressed(create_frontend("fr"), "l'eau") == ["l e a u"]


@pytest.mark.parametrize("entries", ["ılık ɯ l ɯ k\nilik i l i k", "ILIK ɯ l ɯ k\nİLİK i l i k"])
def test_case_is_folded_by_the_language(entries, lexicon, restored):
    voice = restored(create_frontend("tr", lexicon=lexicon(entries)))
    words = voice.transcript("Ilık İlik ılık ilik")
    assert [" ".join(word.phones) for word in words] == ["ɯ l ɯ k", "i l i k"] * 2
    assert not any(word.guessed for word in words)
    assert stressed(create_frontend("de"), "Ich") == ["i c h"]


@pytest.mark.parametrize("language", ["ar", "fa", "ur"])
def test_arabic_script_has_one_spelling(language):
    assert len(set(stressed(create_frontend(language), "كبير کبیر كبـــير ﻛﺒﻴﺮ"))) == 1


@pytest.mark.parametrize(
    ("language", "word", "expected"),
    [
        ("es", "médico", "m e1 d i k o"),
        ("es", "Aquí", "a k i1"),
        ("es", "país", "p a i1 s"),
        ("es", "hablan", "a1 b l a n"),
        ("es", "ciudad", "z i u d a1 d"),
        ("es", "gracias", "g r a1 z i a s"),
        ("es", "estoy", "e s t o1 i"),
        ("es", "guerra", "g e1 ř a"),
        ("it", "città", "c i t t a1"),
        ("pt", "café", "c a f é1"),
        ("el", "νερό", "ν ε ρ ο1"),
        ("ru", "ещё", "е щ ё1"),
        ("cs", "dobrý", "d o b r ý"),
    ],
)
def test_an_accent_gives_stress_where_the_language_says_so(language, word, expected, restored):
    voice = restored(create_frontend(language))
    assert stressed(voice, word) == [expected]


def test_printed_phones_can_be_given_back_as_a_lexicon(restored, lexicon):
    voice = restored(create_frontend("es"), lexicon=lexicon("a g e1 ř a\nb queso"))
    assert stressed(voice, "a b") == ["g e1 ř a", "k e1 s o"]


def test_a_released_voice_keeps_its_phones_and_gains_the_rest():
    spanish = released("es", "abcdefghijlmnopqrstuvyzó")
    assert stressed(spanish, "Pagó aquí 16") == ["p a g ó", "a q u i", "d i e c i s e i s"]
    assert spanish.resources() == {}
    assert stressed(released("quc", "kat"), "k'a ta'") == ["k a", "t a"]
    assert stressed(released("fa", "كبير"), "كبير کبیر") == ["ك ب ي ر"] * 2
    assert stressed(released("fa", "كکبيیر"), "كبیر") == ["ك ب ی ر"]


def test_a_released_dictionary_is_still_searched_as_it_was_stored(lexicon):
    """Such a voice folded İ as if the language were any other."""
    built = create_frontend("xx", lexicon=lexicon("İl i l\nal a l"))
    entries, resources = {e.word: [e] for e in built.entries()}, built.resources()
    del resources["spelling.json"]
    [word] = restore_frontend("tr", lambda w: entries.get(w, ()), resources.get).transcript("İl")
    assert (word.phones, word.guessed) == (("i", "l"), False)


@pytest.mark.parametrize(
    "data", [b"[]", b'{"folds": 1}', b'{"folds": {}, "respellings": [["(", ""]]}']
)
def test_a_damaged_spelling_is_reported(data):
    with pytest.raises(VoiceFileError, match="damaged"):
        restore_frontend("es", lambda _: (), {"spelling.json": data}.get)
