import random
from pathlib import Path

import pytest

from unitsel.text.en import kinds, roman
from unitsel.text.en.numbers import cardinal


def rows(path):
    return [line.split("\t") for line in path.read_text("utf-8").splitlines()]


@pytest.mark.parametrize(("text", "reading"), rows(Path(__file__).with_name("normalisation.tsv")))
def test_written_forms(said, text, reading):
    assert said(text) == reading


@pytest.mark.parametrize(
    ("name", "text_column"), [("testsets/normalisation.tsv", 0), ("cases/readings.tsv", 1)]
)
def test_reference_cases(said, shared, name, text_column):
    cases = [row[text_column:] for row in rows(shared / name)]
    assert cases
    assert [text for text, *readings in cases if said(text) not in readings] == []


def test_a_kinds_clue_hides_none_of_its_rules(said, monkeypatch):
    cases = rows(Path(__file__).with_name("normalisation.tsv"))
    for name in ("_KINDS_OF_SIGNS", "_KINDS_OF_NUMERALS"):
        monkeypatch.setattr(kinds, name, dict.fromkeys(getattr(kinds, name), ""))
    assert [text for text, reading in cases if said(text) != reading] == []


def test_cardinals_add_up_to_their_number():
    small = {cardinal(n): n for n in (*range(20), *range(20, 100, 10))}
    scales = {"thousand": 10**3, "million": 10**6, "billion": 10**9, "trillion": 10**12}
    draw = random.Random(0)
    for number in (draw.randrange(10 ** draw.randint(1, 15)) for _ in range(2000)):
        total = group = 0
        for word in cardinal(number).split():
            if word in scales:
                total, group = total + group * scales[word], 0
            else:
                group = group * 100 if word == "hundred" else group + small[word]
        assert total + group == number


def test_roman_values():
    values = {"IV": 4, "XLIX": 49, "MCMXCIV": 1994, "IIII": None, "VX": None, "CIVIC": None}
    assert {numeral: roman.value(numeral) for numeral in values} == values


@pytest.mark.parametrize(
    "sentences",
    [
        ["Dr. Lee paid 3.5 dollars.", "Mr. J. R. Smith did not."],
        ["We left at 5 p.m.", "Rain fell."],
        ["I live on Elm St.", "It is quiet."],
        ["The U.S. Army left the U.S.", "Then it came back."],
        ['"Go!" she said.', '"Why?"', "Nobody knew."],
        ["See Fig. 3 and No. 5.", "He said no.", "So did I.", "John left."],
        ["Wait... what?", "it is all lower case.", "and goes on."],
        ["Acme Inc. makes nails, glue, etc. for us.", "Good."],
        ["Ask the sales rep.", "Peter knows.", "Rep. Lee does not."],
        ["It closed in Jan.", "Sales fell.", "Come on Mon. Jan. 5 to the Feb. Fair."],
        ["Thanks, Jan.", "Monday works for me."],
        ["Her name is Jan.", "May I help?"],
        ["We shut on Sun.", "May I help?"],
        ["He left Mass. and moved.", "She said no.", "5 others agreed."],
        ["We chose plan B.", "Waiting was no use."],
        ["She met J. Smith, the author E. Wood and coach K. Love."],
        ["He takes vitamin D.", "Sunlight helps too."],
        ["Don't Panic!", "Help is coming."],
        ["Turn into Oak Ave.", "Look for the mill."],
        ["Visit St. Paul and Mount St. Helens."],
        ["He won Jeopardy! twice.", "I use Yahoo!", "It works."],
        ["1. Mix the flour\n", "2. Bake it\n", "- and serve"],
    ],
)
def test_sentence_splitting(english, said, sentences):
    found = english.sentences(" ".join(sentences))
    assert [" ".join(w.text for w in s.words) for s in found] == list(map(said, sentences))
