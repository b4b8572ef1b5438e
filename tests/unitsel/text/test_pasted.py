from itertools import islice, repeat

import pytest


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('See [our new page](http://x.org/a_(b) "Its title") now', ["see our new page now"]),
        (f"[Go](http://x.org/{'a' * 500}) on", ["go on"]),
        ("[![Red barn](a.png)](b) and [this one][2]", ["red barn and this one"]),
        ('<a href="x y"\nclass=z>Link</a> and <EM>this</EM>', ["link and this"]),
        ("one<br>two<p>three</p><!-- not this -->", ["one", "two", "three"]),
        ("10<sup>6</sup> H<sub>2</sub>O", ["ten to the power of six h two o"]),
        ("**Time left:** **5m**, or **2** kg", ["time left, five minutes, or two kilograms"]),
        ("the `<b>` tag", ["the b tag"]),
        ("if x <b and y> 3", ["if x less than b and y greater than three"]),
        ("Tom &amp; Ann&#39;s&nbsp;2 &lt; 3", ["tom and ann's two less than three"]),
        ("It grew.[4][5] The town[2, 3] fell.[citation needed]", ["it grew", "the town fell"]),
        ("It froze.¹² Then[^a] it went", ["it froze", "then it went"]),
        ("nums[1] and items[2]", ["nums, one, and items, two"]),
        ("\x1b[1;31mError\x1b[0m: \x1b]8;;http://x.org\x07none\x1b]8;;\x07", ["error, none"]),
        ("impor-\ntant some-\r\nthing soft\xad\nware", ["important something software"]),
        ("well-\nknown Anglo-\nSaxon pre- and", ["well known anglo saxon pre and"]),
    ],
)
def test_what_was_pasted_along_is_not_read(sentences, text, expected):
    assert sentences(text) == sentences(iter(text)) == expected


@pytest.mark.parametrize("chunk", ["[ on and on ", "<a on and ", "](on and ", "on- "])
def test_an_unclosed_bracket_does_not_hold_up_a_stream(english, chunk):
    source = repeat(chunk, 10**5)
    assert len(list(islice(english.sentences(source), 1))) == 1
    assert source.__length_hint__() > 10**5 - 2000
