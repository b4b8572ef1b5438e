import pytest

from unitsel.text.contexts import FIELD, phones_in_context
from unitsel.text.en import dictionary
from unitsel.text.frontend import restore_frontend


def by_syllable(words, field):
    contexts = [phone.context for phone in phones_in_context(words)]
    return "".join(c[FIELD[field]] for c in contexts if c[FIELD["phone_in_syl_fw"]] == "1")


@pytest.mark.parametrize(
    ("word", "accents"),
    [
        ("information", "0010"),
        ("university", "00100"),
        ("afternoon", "001"),
        ("engineer", "001"),
        ("telephone", "100"),
        ("banana", "010"),
    ],
)
def test_the_accent_falls_on_the_primary_stress(words, word, accents):
    assert by_syllable(words(word), "syl_accent") == accents


def test_a_secondary_stress_is_still_a_stress(words):
    assert by_syllable(words("information"), "syl_stress") == "1010"


def test_a_voice_gets_the_contexts_that_it_was_trained_with(english, words):
    new = restore_frontend("en", dictionary.lookup, english.resources().get)
    old = restore_frontend("en", dictionary.lookup, {}.get)
    adapted_from_old = restore_frontend("en", dictionary.lookup, old.resources().get)
    assert by_syllable(words("information", new), "syl_accent") == "0010"
    assert by_syllable(words("information", old), "syl_accent") == "1000"
    assert by_syllable(words("information", adapted_from_old), "syl_accent") == "1000"
    assert [words("With tea.", own)[0].phones[-1] for own in (new, old)] == ["th", "dh"]
