import pytest

from unitsel.errors import InputError, UnitselWarning
from unitsel.text.ssml import MOST_CHARACTERS
from unitsel.text.utterance import Boundary, Prosody


def speak(body):
    return f"<speak>{body}</speak>"


@pytest.mark.parametrize(
    ("body", "reading"),
    [
        ('<sub alias="World Wide Web">WWW</sub> &amp; caf&#233;', "world wide web and cafe"),
        ('<say-as interpret-as="characters">a1-b</say-as>', "a one dash b"),
        ('<say-as interpret-as="digits">120</say-as>', "one two zero"),
        ('<say-as interpret-as="cardinal">1984</say-as>', "one thousand nine hundred eighty four"),
        ('<say-as interpret-as="ordinal">21</say-as>', "twenty first"),
        ('<say-as interpret-as="ordinal">soon</say-as>', "soon"),
        ('<say-as interpret-as="telephone">55 10</say-as>', "five five one zero"),
        (
            '<say-as interpret-as="date" format="dmy">1/2/2003</say-as>',
            "february first two thousand three",
        ),
        ('<say-as interpret-as="time">2:30pm</say-as>', "two thirty p m"),
        ('$5 <mark name="m"/> million', "five million dollars"),
        ('un<prosody rate="slow">believ</prosody>able', "unbelievable"),
        ('Dr<mark name="m"/>. Lee paid $<prosody>5</prosody>0', "doctor lee paid fifty dollars"),
        ('one<break/>two<s>three</s>four.<mark name="m"/>Com', "one two three four com"),
        ('x <mark name="m"/>&gt; 5', "x greater than five"),
        ("<!-- no --><metadata>no</metadata><![CDATA[yes]]>", "yes"),
    ],
)
def test_readings(said, body, reading):
    assert said(speak(body)) == reading


def test_a_declaration_and_a_public_doctype_are_passed_over(said):
    head = '<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE speak PUBLIC "x" "synthesis.dtd">'
    assert said(list(head + '<speak xmlns="urn:x">naïve</speak>')) == "naive"
    assert said("<speaker> one") == "speaker one"


def test_blocks_end_sentences_and_layout_does_not(english):
    found = english.sentences(speak("<p><s>a\n\nb</s><break/>c</p><p>Dr. <mark name=''/>Lee</p>"))
    assert [[word.boundary for word in each.words] for each in found] == [[0, 4], [5], [0, 5]]


def test_breaks(english):
    body = '<break time="1s"/>a<break time="250ms"/><break time=".5s"/>b,<break strength="none"/>c'
    (sentence,) = english.sentences(speak(body))
    assert sentence.lead_in == 1.0
    assert [(word.pause, word.boundary) for word in sentence.words] == [
        (0.75, Boundary.COMMA),
        (None, Boundary.PHRASE),
        (None, Boundary.SENTENCE),
    ]
    (silence,) = english.sentences(speak('<break time="2s"/><mark name="end"/>'))
    assert (silence.words, silence.lead_in, silence.closing_marks) == ((), 2.0, ("end",))


def test_marks_stand_before_the_next_word(english):
    body = '<mark name="a"/>Take 25 <mark name="b"/>now. <mark name="c"/>Go.<mark name="d"/>'
    first, second = english.sentences(speak(body))
    assert [word.marks for word in first.words + second.words] == [("a",), (), (), ("b",), ("c",)]
    assert (first.closing_marks, second.closing_marks) == ((), ("d",))


@pytest.mark.parametrize(
    "attributes",
    ['ph="t ax m aa1 t ow"', 'alphabet="ipa" ph="təˈmɑːtoʊ"', "alphabet='x-sampa' ph='t@\"mA:toU'"],
)
def test_phoneme(phones, attributes):
    assert phones(speak(f"<phoneme {attributes}>tomato</phoneme>")) == ["t ax m aa t ow"]


def test_prosody_nests_within_its_limits(words):
    inner = '<prosody rate="300%" pitch="+100%" volume="-6dB">b</prosody>'
    found = words(speak(f'<prosody rate="slow" pitch="-1st">a {inner} c</prosody> d'))
    slow = Prosody(0.8, -1.0)
    assert [word.prosody for word in found] == [slow, Prosody(2.0, 4.0, -6.0), slow, Prosody()]


def test_other_elements_are_read_through_with_a_warning(said):
    with pytest.warns(UnitselWarning, match="<audio>"):
        assert said(speak('<audio src="a.wav">a bell<desc>no</desc></audio>')) == "a bell"


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ('<?xml version="1.0"?><!DOCTYPE speak [<!ENTITY a "b">]><speak>&a;</speak>', "entities"),
        ('<!DOCTYPE speak SYSTEM "none.dtd"><speak>&a;</speak>', "entity"),
        (speak("&nbsp;"), "undefined entity"),
        (speak("<s>" * 40 + "</s>" * 40), "nested"),
        (speak("\n<s>a</p>"), "line 2: mismatched tag"),
        (speak('\n\n<break time="31s"/>\n'), "line 3: a break of 31 s"),
        ("\n \r\n" + speak("<s>a</p>"), "line 3: mismatched tag"),
        (["\n", "\n", speak("<sub>a</sub>")], "line 3: <sub> needs"),
        (speak('<break time="30s"/>' * 21), "600 s in all"),
        (speak('<break time="-1s"/>'), "time='-1s'"),
        (speak('<prosody rate="nan">a</prosody>'), "rate='nan'"),
        (speak('<phoneme ph="qq">a</phoneme>'), "'qq' is not"),
        (speak("<sub>a</sub>"), "needs the attribute alias"),
        ('<?xml version="1.0"?><html/>', "must be <speak>"),
        pytest.param(speak(" " * MOST_CHARACTERS), "characters", id="too long"),
    ],
)
def test_refusals(english, document, cause):
    with pytest.raises(InputError, match=cause):
        next(english.sentences(document))
