import pytest

from unitsel.commands import main
from unitsel.errors import ConfigError, InputError, UnitselWarning
from unitsel.text.documents import MOST_CHARACTERS
from unitsel.text.utterance import Boundary


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Title\n===\nSome *bold* wo**rd**s\nWrapped", ["title", "some bold words wrapped"]),
        ("* red\n  * dark\n* [ ] tan", ["red", "dark", "tan"]),
        ("\x1b[32mPassed\x1b[0m", ["passed"]),
        ("3. mix\n3. bake", ["three, mix", "four, bake"]),
        (
            "Part | Count\n--- | ---\nNut | 1\nBolt | 000",
            ["part, count", "nut, one", "bolt, zero zero zero"],
        ),
        ("[Go][a] ![Barn](b.png)\n\n[a]: http://x.org", ["go barn"]),
        ("It is impor-\ntant.[1] `list[2]` is \\*not\\*", ["it is important", "list, two, is not"]),
        ("---\ntitle: Hidden\n---\n> Quoted<br>text &amp; more", ["quoted", "text and more"]),
    ],
)
def test_markdown(sentences, text, expected):
    assert sentences(text, markup="markdown") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<title>No</title><style>p {}</style><h1>Yes</h1><script>a<b</script>", ["yes"]),
        ("<ol start=2><li>Mix<li><p>Bake</p></ol>", ["two, mix", "three, bake"]),
        ("<table><tr><th>Part<th>Count<tr><td>Nut<td>4</table>", ["part, count", "nut, four"]),
        ("x<sup>2</sup> is 1<sup>st</sup><sup><a>[1]</a></sup>", ["x squared is first"]),
        ("<div hidden><div>no</div>no</div>yes <i>and</i> <b", ["yes and b"]),
    ],
)
def test_html(sentences, text, expected):
    assert sentences(text, markup="html") == sentences("<!DOCTYPE html>" + text) == expected


def test_headings_pause_longer_than_items(english):
    found = english.sentences("# Buy\n- eggs\n- milk\n\nThanks", markup="markdown")
    paragraph, item = Boundary.PARAGRAPH, Boundary.SENTENCE
    assert [each.words[-1].boundary for each in found] == [paragraph, item, paragraph, paragraph]


def test_code_is_skipped_with_one_warning(sentences):
    with pytest.warns(UnitselWarning, match="skipped 2 blocks of code") as caught:
        assert sentences("Run\n```\na\n```\nor\n\n    b\n", markup="markdown") == ["run", "or"]
    assert len(caught) == 1


def test_an_unclosed_element_does_not_hide_the_rest_in_silence(sentences):
    with pytest.warns(UnitselWarning, match="<template> is never closed"):
        assert sentences("Use a <template> here", markup="markdown") == ["use a"]


def test_refusals(sentences):
    with pytest.raises(InputError, match="past the limit"):
        sentences(" " * (MOST_CHARACTERS + 1), markup="markdown")
    with pytest.raises(ConfigError, match="markup must be one of"):
        sentences("a", markup="latex")


def test_the_suffix_is_the_default_markup(tmp_path, capsys):
    path = tmp_path / "notes.MD"
    path.write_text("Run\n\n    make\n")
    assert main(["words", "-f", str(path)]) == 0
    assert capsys.readouterr() == ("run\n", "unitsel: warning: skipped 1 block of code\n")
    assert main(["words", "-f", str(path), "--markup", "plain"]) == 0
    assert capsys.readouterr() == ("run\nmake\n", "")


def test_a_forgotten_f_gets_a_warning(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").touch()
    assert main(["words", "notes.txt"]) == 0
    assert "put -f before it" in capsys.readouterr().err
    assert main(["words", "notes " * 1000]) == 0
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("head", "saved_as"),
    [
        ('<?xml version="1.0" encoding="KOI8-R"?><speak>{}</speak>', "koi8-r"),
        ('<?xml version="1.0" encoding="KOI8-R"?><speak>{}</speak>', "utf-8"),
        ('<html><meta charset="windows-1251">{}', "cp1251"),
    ],
)
def test_a_declared_encoding(tmp_path, capsys, head, saved_as):
    path = tmp_path / "text"
    path.write_bytes(head.format("привет").encode(saved_as))
    assert main(["words", "--language", "ru", "-f", str(path)]) == 0
    assert capsys.readouterr().out == "привет\n"
