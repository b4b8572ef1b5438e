from pathlib import Path

import pytest

from unitsel.errors import InputError
from unitsel.text.en import dictionary
from unitsel.text.en.homographs import model, training
from unitsel.text.frontend import create_frontend, restore_frontend
from unitsel.text.lexicon import Entry

CASES = Path(__file__).with_name("homographs.tsv").read_text("utf-8").splitlines()


@pytest.mark.parametrize(("text", "word", "expected"), [row.split("\t") for row in CASES])
def test_homographs(words, text, word, expected):
    assert next(" ".join(w.phones) for w in words(text) if w.text == word) == expected


def test_accuracy_on_the_sentences_that_were_set_aside(english, shared):
    examples = training.wikipedia_examples(shared / "homographs")
    right = [training.is_read_rightly(e, english) for e in filter(training.is_set_aside, examples)]
    assert len(right) > 1400
    assert sum(right) / len(right) >= 0.955


def test_the_weights_were_trained_on_todays_dictionary():
    for word in {example.entry.word for example in training.everyday_examples()}:
        assert model.readings(word) == dictionary.lookup(word)


def test_training_finds_the_telling_neighbour(tmp_path):
    path = tmp_path / "examples.txt"
    path.write_text("The red bass/fish swam. | The loud bass/bass hummed. | A red bass/fish.\n")
    weights = training.train(list(training.everyday_examples(path)))
    assert weights["bass/fish", "-1=red"] > 0 > weights["bass/fish", "-1=loud"]
    path.write_text("A bass/drum.\n")
    with pytest.raises(InputError, match="has no bass/drum"):
        list(training.everyday_examples(path))


def test_a_voice_with_one_reading_of_a_word_gets_the_other(phones):
    stored = {"misuse": [Entry("misuse", "", "m ih s y uw1 z")]}
    voice = restore_frontend("en", lambda word: stored.get(word, ()), lambda _: None)
    assert phones("a misuse", voice)[1] == "m ih s y uw s"


def test_a_users_entry_is_not_second_guessed(lexicon, phones):
    english = create_frontend(lexicon=lexicon("record r ey1 k ao r d\n"))
    assert phones("We record a record", english)[1::2] == ["r ey k ao r d"] * 2
