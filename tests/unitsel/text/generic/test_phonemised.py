import shutil

import pytest

import unitsel
import voicebuild
from tests import synthetic
from unitsel.commands import main
from unitsel.commands.phones import _marked
from unitsel.errors import ConfigError, InputError, UnitselError, UnitselWarning
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import create_frontend
from unitsel.text.generic import ipa, phonemised
from unitsel.text.generic.espeak import Espeak

needs_espeak = pytest.mark.skipif(not shutil.which("espeak-ng"), reason="needs espeak-ng")


def stressed(frontend, text):
    return [_marked(word.pronunciations[0]) for word in frontend.transcript(text)]


@pytest.mark.parametrize(
    ("written", "recorded", "expected"),
    [
        ("ˌa t ɾ ˈa s", "", "a . t ɾ a1 s"),
        ('ˈs̪- i l ʲ u"', "", "s̪ i1 . lʲ u"),
        ("t ˈiɛɜ ŋ m aː6", "", "t iɛ3 ŋ . m aː6"),
        ("v r̩ x", "", "v r̩ xx"),
        ("ɹ ˈaɪ tʲ", "r a i t", "r a1 i t"),
    ],
)
def test_ipa_is_parted_into_syllables_of_recorded_phones(written, recorded, expected):
    syllables = ipa.syllables(ipa.symbols_of(written.split()), recorded.split())
    assert " . ".join(_marked((syllable,)) for syllable in syllables) == expected


@needs_espeak
def test_words_are_read_in_their_phrase(capsys):
    main(["phones", "--language", "fr-CA", "--espeak", "Les 2 amis, les chats."])
    said = ["les\tl e", "deux\td ø1 z", "amis\ta m i1", "les\tl e", "chats\tʃ a1"]
    assert capsys.readouterr().out.splitlines() == said


@needs_espeak
def test_a_mark_or_an_entry_overrules_the_program(lexicon):
    russian = create_frontend("ru-x-espeak", lexicon=lexicon("дом ˈdum"))
    assert stressed(russian, "з+амок зам+ок дом") == ["z a1 m o k", "z a m o1 k", "d u1 m"]
    with pytest.raises(InputError, match=r"line 1: 'D' .* IPA"):
        create_frontend("ru-x-espeak", lexicon=lexicon("дом D OW1 M"))


@needs_espeak
def test_it_reads_the_numbers_that_cldr_cannot_but_no_other_script():
    assert create_frontend("bn-x-espeak").unspeakable("১৫ %") == []
    assert create_frontend("es-x-espeak").unspeakable("sí 中 ♪ ː") == ["中", "♪", "ː"]


@needs_espeak
def test_it_gets_such_a_number_whole():
    bengali = create_frontend("bn-x-espeak")
    assert [word.text for word in bengali.transcript("-5 2.5 1,000")] == ["-5", "2.5", "1,000"]
    assert len(set(stressed(bengali, "5 -5"))) == 2


@needs_espeak
def test_a_line_that_the_program_breaks_keeps_its_place():
    first, long, last = Espeak("es").ask(["sol", "mesa " * 300, "pan"])
    assert (first.words, len(long.words), last.words) == (
        [["s", "ˈo", "l"]],
        300,
        [["p", "ˈa", "n"]],
    )


@needs_espeak
def test_a_language_that_it_lacks_is_refused():
    with pytest.raises(UnitselError, match="--voices"):
        create_frontend("xx-x-espeak")


def test_a_build_needs_the_program_and_a_language_with_no_front_end(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(UnitselError, match="espeak-ng is not installed"):
        create_frontend("es-x-espeak")
    with pytest.raises(ConfigError, match="front end of its own"):
        create_frontend("en-x-espeak")


@needs_espeak
def test_the_voice_speaks_where_the_program_is_absent(tmp_path, monkeypatch):
    words = "casa mesa pato lodo cine queso luna toma sale nube pide cosa".split()
    monkeypatch.setattr(synthetic, "WORDS", words)
    monkeypatch.setattr(synthetic, "create_frontend", lambda: create_frontend("es-x-espeak"))
    monkeypatch.setattr(phonemised, "_INVENTED_WORDS", 300)
    synthetic.write_corpus(tmp_path / "corpus", count=12)
    path, config = tmp_path / "es.voice", {"training": {"network_epochs": 0}}
    voicebuild.build(tmp_path / "corpus", path, language="es-x-espeak", config=config, jobs=1)

    monkeypatch.setenv("PATH", "")
    with VoiceFile(path) as file:
        frontend = file.frontend()
        assert not any(word.guessed for word in frontend.transcript("Queso, 15 €"))
        with pytest.warns(UnitselWarning, match="espeak-ng is not installed"):
            assert stressed(frontend, "queso pesa coma") == ["k e1 s o", "p e1 s a", "k o1 m a"]
    voice = unitsel.Voice(path)
    speech = voice.synthesize("Casa 2.")
    assert (voice.language, [word.label for word in speech.words]) == ("es", ["casa", "dos"])
