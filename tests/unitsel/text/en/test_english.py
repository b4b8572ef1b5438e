import random

import pytest

from unitsel.errors import InputError
from unitsel.text.en import dictionary
from unitsel.text.en.phones import CLASSES, PHONES, parse
from unitsel.text.frontend import create_frontend
from unitsel.text.utterance import Boundary


@pytest.mark.parametrize(
    ("text", "index", "expected"),
    [
        ("the pear", 0, "dh ax"),
        ("the hour", 0, "dh iy"),
        ("the FBI", 0, "dh iy"),
        ("the union", 0, "dh ax"),
        ("I can go", 1, "k ax n"),
        ("Yes I can", 2, "k ae n"),
        ("a can opener", 1, "k ae n"),
        ("one for me", 1, "f er"),
        ("What is it for?", 3, "f ao r"),
        ("He said that it was", 2, "dh ax t"),
        ("He said that it was", 4, "w aa z"),
        ("I like that book", 2, "dh ae t"),
        ("vitamin A is a help", 1, "ey"),
        ("vitamin A is a help", 3, "ax"),
    ],
)
def test_weak_and_strong_forms(phones, text, index, expected):
    assert phones(text)[index] == expected


def test_the_aligner_is_offered_both_forms(english):
    for word in english.transcript("for what for")[::2]:
        assert {form[0].phones for form in word.pronunciations} >= {("f", "er"), ("f", "ao", "r")}


def test_accents_and_classes(words):
    found = words("Why did she not put it in his box?")
    assert [word.text for word in found if word.accented] == ["why", "not", "put", "box"]
    classes = "wp aux prp content content prp in pps content"
    assert " ".join(word.word_class for word in found) == classes


@pytest.mark.parametrize(
    ("text", "rising"),
    [
        ("Is it far?", True),
        ("You left?", True),
        ("When you go, will you call?", True),
        ("Do you know where it is?", True),
        ("Where is it?", False),
        ("And for whom, may I ask?", False),
        ("John, what is it?", False),
        ("Is it red or blue?", False),
        ("It is far.", False),
        ("It rained, so where did you sleep?", False),
        ("Is it late and when does it shut?", False),
        ("I asked him how he did?", False),
        ("She asked for a raise?", True),
        ("Why go and do the work?", False),
        ("What a day but are you well?", True),
        ("Do you know who he is and where he lives?", True),
    ],
)
def test_only_yes_no_questions_rise(words, text, rising):
    *others, last = words(text)
    assert (last.rising, any(word.rising for word in others)) == (rising, False)


@pytest.mark.parametrize(
    ("text", "word", "accented"),
    [
        ("When it rains, we stay.", "when", False),
        ("When does it rain?", "when", True),
        ("It is late, but where is he?", "where", True),
        ("I met Ann, whose dog barked.", "whose", False),
        ("Switch the lamp on.", "on", True),
        ("Come in and sit.", "in", True),
        ("We had met before.", "before", True),
        ("What is it based on?", "on", False),
        ("This is the house I live in.", "in", False),
    ],
)
def test_accents_of_function_words(words, text, word, accented):
    assert next(each.accented for each in words(text) if each.text == word) == accented


@pytest.mark.parametrize(
    "group",
    [
        "as well as",
        "out of date",
        "salt and pepper",
        "two to three",
        "u s a",
        "depends on",
        "it is",
    ],
)
def test_no_phrase_ends_inside_a_tight_group(words, group):
    written = group.replace("u s a", "USA").replace("out of date", "out-of-date")
    for count in range(4, 9):
        found = words(f"{'green ' * count}{written}{' stone' * 7}")
        assert not any(word.boundary for word in found[count : count + group.count(" ")])


def test_a_breath_that_must_be_taken_falls_between_tokens(words):
    assert {word.text for word in words("FBI " * 11) if word.boundary} == {"i"}


@pytest.mark.parametrize(
    ("text", "pauses"),
    [
        ("The cat- a tabby- slept", ["cat", "tabby"]),
        ("It was dark -very dark- and we left", ["dark", "dark"]),
        ("Both pre- and post-war, over- or underfed", ["war"]),
    ],
)
def test_a_dash_typed_against_a_word_is_a_pause(words, text, pauses):
    assert [word.text for word in words(text)[:-1] if word.boundary >= Boundary.COMMA] == pauses


def test_long_clauses_are_phrased_but_transcripts_are_not(english, words):
    text = "She pushed the heavy curtain aside and looked down at the crowd."
    assert [(w.text, w.boundary) for w in words(text) if w.boundary] == [
        ("aside", Boundary.PHRASE),
        ("crowd", Boundary.SENTENCE),
    ]
    assert [word.text for word in english.transcript(text) if word.boundary] == ["crowd"]


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("giraffe's", "jh er ae f s"),
        ("hedgehogged", "hh eh jh hh aa g d"),
        ("unsandwiches", "ah n s ae n d w ih ch ih z"),
        ("moonbridge", "m uw n b r ih jh"),
        ("carrotless", "k eh r ax t l ax s"),
        ("pureed", "p y uh r ey d"),
        ("sponging", "s p ah n jh ih ng"),
        ("permitter", "p er m ih t er"),
        ("keycode", "k iy k ow d"),
        ("reposed", "r iy p ow z d"),
        ("robocalling", "r ow b ow k ao l ih ng"),
    ],
)
def test_inflections_and_compounds_of_listed_words(words, word, expected):
    assert not dictionary.lookup(word)
    (found,) = words(word)
    assert (" ".join(found.phones), found.guessed) == (expected, False)


@pytest.mark.parametrize("word", ["compaction", "lapidation", "headmen", "sclerectomy"])
def test_chance_matches_make_no_compound(words, word):
    assert words(word)[0].guessed


@pytest.mark.parametrize(("word", "syllable"), [("microdistrict", 0), ("microbiological", 4)])
def test_a_learned_stem_keeps_its_stress_after_a_prefix(words, word, syllable):
    assert words(word)[0].pronunciations[0][syllable].primary


def test_other_words_are_guessed(words):
    (word,) = words("blicket")
    assert (word.phones[:4], word.guessed) == (("b", "l", "ih", "k"), True)
    assert word.pronunciations[0][0].stress == 1


def test_notations_agree_and_syllables_take_the_longest_onset():
    form = parse("ih k s t r iy1 m")
    assert [(s.phones, s.stress) for s in form] == [
        (("ih", "k"), 0),
        (("s", "t", "r", "iy", "m"), 1),
    ]
    assert form == parse("IH0 K S T R IY1 M") == parse("ɪkˈstɹiːm") == parse("/ɪk.ˈstrim/")
    assert parse("AH0 B AH1 V") == parse("ax b ah1 v") == parse("əˈbʌv")


def test_classes_are_distinct_sets_of_known_phones():
    assert len(PHONES) == 40
    assert all(members <= PHONES for members in CLASSES.values())
    assert len(set(CLASSES.values())) == len(CLASSES)


def test_the_search_of_the_unindexed_dictionary_agrees_with_a_scan():
    table = {}
    for entry in dictionary.entries():
        table.setdefault(entry.word, []).append(entry)
    listed = sorted(table)
    disordered = [word for word in listed if word.startswith(("am", "optimi", "pl", "pm", "zy"))]
    for word in (*random.Random(0).sample(listed, 300), *disordered[::3], "a", "aaa", listed[-1]):
        assert dictionary.lookup(word) == table.get(word, [])
    symbols = {phone for entries in table.values() for e in entries for phone in e.phones.split()}
    assert {symbol.rstrip("12") for symbol in symbols} == PHONES


def test_a_users_lexicon_overrides_words_and_rules(lexicon, phones):
    path = lexicon("tomato t ax m aa1 t ow\nSQL S IY1 K W AH0 L\nR2D2 aa1 r t uw\nZoë ˈzoʊi\n")
    assert phones("Tomato, (SQL) R2D2. Zoë's SQL-ish", create_frontend(lexicon=path))[:5] == [
        "t ax m aa t ow",
        "s iy k w ax l",
        "aa r t uw",
        "z ow iy z",
        "s iy k w ax l",
    ]


def test_a_voice_keeps_its_lexicon_under_the_users(lexicon, restored, words, phones):
    built = create_frontend(lexicon=lexicon("C++ s iy1 p iy\ntomato t ax m aa1 t ow"))
    voice = restored(built, lexicon=lexicon("tomato t ow1 m", "later.txt"))
    text = "She read the C++ record on 3 May."
    assert words(text, voice) == words(text, built)
    assert phones("tomato", voice) == ["t ow m"]


def test_a_wrong_phone_is_named_with_its_line(lexicon):
    with pytest.raises(InputError, match=r"lexicon.txt, line 2: 'qq' is not an English phone"):
        create_frontend(lexicon=lexicon("a ey1\nb b qq\n"))
