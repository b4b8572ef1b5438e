import pytest

from unitsel.text.frontend import create_frontend


@pytest.mark.parametrize("chunk", ["One two\n\n", "One two\r\n\r\n", "One two. Three "])
def test_a_finished_sentence_waits_for_no_more_text(english, chunk):
    def chunks():
        yield chunk
        pytest.fail("read too far")

    assert [word.text for word in next(english.sentences(chunks())).words] == ["one", "two"]


def test_long_words_make_short_sentences(english):
    sentences = list(english.sentences(" ".join(["bat" * 16] * 60)))
    assert sum(len(sentence.words) for sentence in sentences) == 60
    assert max(sum(len(word.phones) for word in each.words) for each in sentences) <= 400


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("> I and\n> 5 men\n> > went\n>\n>>home", ["i and five men went", "home"]),
        ("The value is\n> 100", ["the value is greater than one hundred"]),
        ("> 1 or\n> 2", ["greater than one or greater than two"]),
        ("> > 5 men", ["five men"]),
        ("x === y", ["x equals equals equals y"]),
        ("=== Test ===\nx === y", ["test x equals equals equals y"]),
        ("if x > 5 or\n>6", ["if x greater than five or greater than six"]),
        ("Title\n=====\nSome text", ["title", "some text"]),
        ("+---+---+\n| red | 2 |\n+===+===+\n| tan | 3 |", ["red two", "tan three"]),
        ("===News=== on **C++** ////", ["news on c plus plus"]),
    ],
)
def test_quote_marks_and_rules_are_silent(english, text, sentences):
    for chunks in (text, iter(text)):
        found = english.sentences(chunks)
        assert [" ".join(word.text for word in each.words) for each in found] == sentences


@pytest.mark.parametrize("form", ["{}", "<speak>{}</speak>"])
def test_a_line_break_in_mandarin_is_nothing(phones, form):
    mandarin, text = create_frontend("zh"), "我去银行。他是第2个"
    assert phones("银\n行", mandarin) == ["y in h ang"]
    for at in range(1, len(text)):
        wrapped = form.format(f"{text[:at]}\r\n{text[at:]}")
        assert list(mandarin.sentences(wrapped)) == list(mandarin.sentences(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Shopping list\nMilk\nBrown bread", ["shopping list", "milk", "brown bread"]),
        ("Get:\neggs\nrye flour\n2 figs", ["get, eggs", "rye flour", "two figs"]),
        ("The old brown fox\nran off to\nParis", ["the old brown fox ran off to paris"]),
        ("Eggs\nand milk", ["eggs and milk"]),
        (
            "Such " + "long " * 11 + "days\nJohn\nSmith",
            ["such " + "long " * 11 + "days john smith"],
        ),
        ("Text.\n## Title of the ##\nbody", ["text", "title of the", "body"]),
        ("- [x] Milk\n+ Eggs\n- [ ] Jam", ["milk", "eggs", "jam"]),
        ("It is a\n+ 5", ["it is a plus five"]),
        ("Run\n```sh\nmake\n```\nnow", ["run", "make", "now"]),
        ("| A | 2 |\n| --- | --: |\n| B | 3 |\nand so", ["a, two", "b, three", "and so"]),
    ],
)
def test_headings_and_lists(sentences, text, expected):
    assert sentences(text) == sentences(iter(text)) == expected
