import json
import warnings

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitsel.errors import InputError, UnitselWarning
from unitsel.formats.transcripts import (
    Choice,
    Evidence,
    Prompt,
    output_path,
    read_prompts,
    write_festvox_prompts,
    write_prompts,
)
from unitsel.text.frontend import create_frontend

pytestmark = pytest.mark.filterwarnings("ignore:.*keeps no layout's rules")

A, B, C = "Well, the café opened.", 'She said "wait" twice; no more.', "It costs 1,000 pounds."
TEXTS = {"a1": A, "a2": B, "a3": C}
QUOTED_B = '"' + B.replace('"', '""') + '"'
ESCAPED_B = B.replace('"', '\\"')
FORMS = {
    "tabs": f"a1\t{A}\na2\t{B}\na3\t{C}\n",
    "tabs from a spreadsheet": f'a1\t"{A}"\t\na2\t{QUOTED_B}\t\n\t\t\na3\t"{C}"\t\n',
    "tabs and a category": f"a1\t{A}\tnews\na2\t{B}\tnovel\na3\t{C}\tnews\n",
    "text first": f"{A}\ta1\n{B}\ta2\n{C}\ta3\n",
    "festvox": f'; prompts\n( a1 "{A}" )\n(a2 "{ESCAPED_B}")\n\n( a3  "{C}" ) ; last\n',
    "festvox, quotes not escaped": f'( a1 "{A}" )\n( a2 "{B}" )\n( a3 "{C}" )',
    "bars": f"a1|{A}\na2 | {B}\na3|{C}\n",
    "ljspeech": f"a1|{A}|{A}\na2|{B}|\na3|It costs £1,000.|{C}\n",
    "piper with a speaker": f"a1.wav|amy|{A}\na2.WAV|amy|{B}\na3.flac|amy|{C}\n",
    "csv": f'a1,"{A}"\na2,{QUOTED_B}\na3,"{C}"\n',
    "csv, not quoted": f"a1,{A}\na2,{B}\na3,{C}\n",
    "csv, typed with spaces": f"a1, {A}\na2, {B}\na3, {C}\n",
    "csv with backslashes": f'a1,Well\\, the café opened.\na2,"{ESCAPED_B}"\na3,"{C}"\n',
    "csv with durations": f'a1,"{A}",1.5\na2,{QUOTED_B},2\na3,"{C}",3.25\n',
    "csv with a line break": f'a1,"Well,\nthe café opened."\na2,{QUOTED_B}\na3,"{C}"\n',
    "semicolons": f"sep=;\nID;Text\na1;{A}\na2;{QUOTED_B}\na3;{C}\n",
    "header": f"File name\tTranscript\na1.wav\t{A}\na2.wav\t{B}\na3.wav\t{C}\n",
    "header repeated": f"a1|{A}\nid|text\na2|{B}\nid|text\na3|{C}\n",
    "title and header": f'My corpus,,\n,,\n,sentence,path\n0,"{A}",a1\n1,{B},a2\n2,{C},a3\n',
    "an unknown heading": f'id,message\na1,"{A}"\na2,{QUOTED_B}\na3,"{C}"\n',
    "an unknown heading, typed with a space": f"id, message\na1, {A}\na2, {B}\na3, {C}\n",
    "an unknown heading and notes": f"file|notes|said\na1|{C}|{A}\na2|{A}|{B}\na3|{B}|{C}\n",
    "json lines": "".join(
        json.dumps({"n": 1, "id": n, "text": t}) + "\n" for n, t in TEXTS.items()
    ),
    "json array": json.dumps(
        [{"audio": {"path": n}, "sentence": t} for n, t in TEXTS.items()], indent=1
    ),
    "json object": json.dumps(TEXTS),
    "markdown": f"# Mine\n| **id** | text |\n|:--|--|\n| a1 | {A} |\n| `a2` | {B} |\n|a3|{C}|",
    "kaldi": f"a1 {A}\na2 {B}\na3 {C}\n",
    "phones": f"a1|{A}|W EH1 L DH AH0\na2|{B}|SH IY1 S EH1 D\na3|{C}|IH1 T K AA1 S T S\n",
    "speaker and language": f"a1|amy|EN|{A}\na2|amy|EN|{B}\na3|amy|EN|{C}\n",
    "comments": f"# my prompts\na1\t{A}\n# more\na2\t{B}\na3\t{C}\n",
}
SYNTAX = st.lists(
    st.sampled_from(
        [*'\t|,;"\\() \n\n#é', "a1", "id", "text", ".wav", "( a ", '" )', "1,000", "{", '":', "-"]
    )
).map(lambda parts: "".join(parts).encode())


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", text_column=None, speaker=None, **evidence):
        (tmp_path / "list").write_bytes(text.encode(encoding))
        prompts, bad = read_prompts(
            tmp_path / "list", Choice(text_column, speaker), Evidence(**evidence)
        )
        return {prompt.name: prompt.text for prompt in prompts}, {b.line: b.reason for b in bad}

    return read


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_form_gives_the_same_prompts(read, form, encoding):
    assert read(FORMS[form].replace("\n", "\r\n"), encoding) == ({"a1": A, "a2": B, "a3": C}, {})


@pytest.mark.parametrize("form", ["tabs", "bars", "csv", "festvox"])
def test_a_title_is_skipped_with_a_warning(read, form):
    with pytest.warns(UnitselWarning, match="line 1: taken for a title"):
        assert read(f"Session of 3 May\n{FORMS[form]}") == ({"a1": A, "a2": B, "a3": C}, {})


@pytest.mark.parametrize("delimiter", "|\t,;")
def test_an_unclosed_quote_swallows_no_row(read, delimiter):
    texts = {"a1": '"Wait, she said.', "a2": "Go.", "a3": 'Not yet," he said.'}
    assert read("\n".join(delimiter.join(row) for row in texts.items())) == (texts, {})


@pytest.mark.parametrize(
    "lines",
    [
        ["Well, hello there."],
        ["Do you want pictures?", "No, words.", "Good."],
        ["Yes, she said.", "No, he said.", "Well, then; go."],
        ["Yes,\xa0she said.", "No,\xa0he said.", "Well,\xa0then."],
        ["1,000 people came.", "1984, he said, was worse."],
        ["B12, he said, is a vitamin."],
        ['(He said "hello")'],
        ["你好,世界", "好的,谢谢", "是的,再见"],
        ['"Stop," she said.', '"Why," he asked.'],
    ],
)
def test_plain_lines_stay_whole_and_are_numbered(read, lines):
    expected = {f"{n:04d}": " ".join(line.split()) for n, line in enumerate(lines, 1)}
    assert read("\n\n".join(lines)) == (expected, {})


@pytest.mark.parametrize("text", ['"Wait", she said.', '"No," he said, "go."', "你好,世界"])
def test_an_unquoted_sentence_keeps_its_commas(read, text):
    assert read(f"a1,{text}\na2,{text}\n") == ({"a1": text, "a2": text}, {})


def test_bad_lines_are_reported_and_the_rest_kept(read):
    texts, bad = read("a0\t\na1\tOne.\n\na1.wav\tTwo.\nno tab here\n\tNameless.\na5\tFive.\n")
    assert texts == {"a1": "One.", "a5": "Five."}
    assert bad == {
        1: "no text after the id 'a0'",
        4: "duplicate id 'a1', first used on line 2",
        5: "no text after the id 'no tab here'",
        6: "no id",
    }


def test_a_broken_festvox_line_is_reported(read):
    texts, bad = read('( a1 "One.\n( a2 "Two." )\n( a3 Three )\n( a4 "" )\n')
    assert (texts, sorted(bad)) == ({"a2": "Two."}, [1, 3, 4])


def test_expected_ids_settle_doubtful_tables(read):
    known = {"hello", "bye"}.__contains__
    expected = ({"hello": "Hi, you.", "bye": "Go."}, {})
    assert read("hello, Hi, you.\nbye, Go.", is_id=known) == expected
    assert read("hello Hi, you.\nbye Go.", is_id=known) == expected
    assert read("0\thello\tHi, you.\n1\tbye\tGo.", is_id=known) == expected


@pytest.mark.parametrize("write", [write_prompts, write_festvox_prompts])
def test_written_lists_read_back(tmp_path, write):
    texts = {"a1": B, "take (2)": '"Quoted."', "é": "=1+2", "a4": "a|b \\ c"}
    write(tmp_path / "list", texts)
    expected = [Prompt(name, text, n) for n, (name, text) in enumerate(texts.items(), 1)]
    assert read_prompts(tmp_path / "list") == (expected, [])
    assert "\t=" not in (tmp_path / "list").read_text("utf-8")


@pytest.mark.parametrize(
    "name", ["../x", "a/../../x", "/tmp/x", "..\\x", "C:x", "", ".", "a\0", "x" * 300]
)
def test_an_id_cannot_leave_the_folder(tmp_path, name):
    with pytest.raises(InputError, match="the id"):
        output_path(tmp_path, name, ".wav")


def test_output_paths_keep_dots_and_subfolders(tmp_path):
    assert output_path(tmp_path, "día 1/v1.2", ".wav") == tmp_path / "día 1" / "v1.2.wav"


@settings(derandomize=True, deadline=None, database=None, max_examples=400)
@given(data=st.binary() | SYNTAX)
def test_any_bytes_give_prompts_or_an_input_error(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "prompts"
    path.write_bytes(data)
    try:
        with warnings.catch_warnings(action="ignore", category=UnitselWarning):
            prompts, bad = read_prompts(path)
    except InputError:
        return
    assert all(prompt.name and prompt.text for prompt in prompts)
    assert len({prompt.name for prompt in prompts}) == len(prompts)
    assert not {prompt.line for prompt in prompts} & {line.line for line in bad}


@pytest.mark.parametrize("delimiter", "\t|,")
@pytest.mark.parametrize("first", ["intro", "a1", "1"])
def test_a_row_that_looks_like_a_header_loses_no_row(read, first, delimiter):
    texts = {first: "Welcome", "item": "Text", "bye": "Go home."}
    assert read("\n".join(delimiter.join(row) for row in texts.items())) == (texts, {})


def test_rows_above_a_real_header_are_kept(read):
    assert read("bye\tGo.\nid\ttext\nintro\tHi.") == ({"bye": "Go.", "intro": "Hi."}, {})


@pytest.mark.parametrize("text", ["Red fish.\t\nGo.\t\t\n", "Red fish.\t\nGo.\n"])
def test_plain_lines_may_end_in_tabs(read, text):
    assert read(text) == ({"0001": "Red fish.", "0002": "Go."}, {})


NOTES = ["say this one slowly and warmly", "a door was closing here", "keep the voice low"]


def table(*columns, delimiter="\t"):
    return "\n".join(map(delimiter.join, zip(TEXTS, *columns, strict=True)))


@pytest.mark.parametrize("mark", ["{}. ", "{}) ", "({}) ", "{} - "])
def test_a_numbered_script_loses_its_numbers(read, mark):
    lines = [mark.format(n) + text for n, text in enumerate([A, B, C], 1)]
    assert read("\n".join(lines)) == ({"0001": A, "0002": B, "0003": C}, {})


@pytest.mark.parametrize(
    "lines",
    [
        ["B12 is a vitamin.", "A4 is a size."],
        ["1984. That was the year.", "1914. So was that."],
        ["text", "apple", "pear"],
        ["[Door opens] Hello.", "{Not JSON}"],
        ["File, please.", "Well, thank you."],
    ],
)
def test_plain_lines_are_not_taken_for_another_form(read, lines):
    assert list(read("\n".join(lines))[0].values()) == lines


def test_sentences_may_come_before_plain_ids(read):
    assert read(f"{A}\tintro\n{B}\t2\n") == ({"intro": A, "2": B}, {})


LOWER = ["soft moss grew there", "well, the hawk dropped", "he went home"]
CHINESE = ["今天天气很好", "我们去公园", "你好,世界", "再见", "请再说一遍"]


@pytest.mark.filterwarnings("ignore:.*took column 1 for the text")
@pytest.mark.parametrize("delimiter", "\t|,;")
@pytest.mark.parametrize("names", [["intro", "menu", "bye"], ["1", "2", "3"], ["a1", "a2", "a3"]])
@pytest.mark.parametrize("texts", [LOWER, CHINESE[:3], ["Yes.", "No.", "Press one"]])
def test_any_text_may_come_before_any_ids(read, texts, names, delimiter):
    content = "\n".join(["# Mine", *map(delimiter.join, zip(texts, names, strict=True))])
    assert read(content) == (dict(zip(names, texts, strict=True)), {})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rest", [["news", "news"], ["1.5", "2.25"]])
def test_sentences_are_never_ids(read, rest):
    assert read(f"{A}\t{rest[0]}\n{B}\t{rest[1]}") == ({"0001": A, "0002": B}, {})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "texts",
    [
        {"New Recording 1": "yes", "New Recording 2": "no"},
        {"file": "Save the file", "quit": "Leave now"},
        {"year": "1984", "price": "25"},
    ],
)
def test_unusual_ids_still_come_first(read, texts):
    assert read("\n".join(map("\t".join, texts.items()))) == (texts, {})


@pytest.mark.parametrize(
    "texts", [{"one": "1", "two": "2"}, {"a.": "fig", "b.": "pear"}, {"the main menu": "Welcome"}]
)
def test_doubtful_ids_are_warned_of_until_the_text_is_named(read, texts):
    content = "\n".join(map("\t".join, texts.items()))
    with pytest.warns(UnitselWarning, match="took column 1 for the ids.*--text-column"):
        assert read(content) == (texts, {})
    with warnings.catch_warnings(action="error"):
        assert read(content, text_column=2) == (texts, {})
        assert read(content, text_column=1) == ({b: a for a, b in texts.items()}, {})


def test_one_line_with_a_comma_is_a_row_if_the_user_or_the_suffix_says_so(read, tmp_path):
    with pytest.warns(UnitselWarning, match="',' may part columns; --text-column"):
        assert read("intro,Go on.") == ({"0001": "intro,Go on."}, {})
    assert read("intro,Go on.", text_column=2) == ({"intro": "Go on."}, {})
    (tmp_path / "a.csv").write_text("intro,Go on.")
    assert read_prompts(tmp_path / "a.csv") == ([Prompt("intro", "Go on.", 1)], [])


@pytest.mark.parametrize(
    "speaker, texts",
    [
        ("amy", CHINESE),
        ("张三", CHINESE[:2] + CHINESE[3:] + ["好"]),
        ("amy", ["Well, go.", A]),
        (" amy", [" Go.", " Stop.", " Yes.", " Well, no.", " Hello."]),
    ],
)
def test_a_speaker_between_commas_is_no_part_of_the_text(read, speaker, texts):
    expected = {f"a{n}": text for n, text in enumerate(texts)}
    content = "\n".join(f"{name},{speaker},{text}" for name, text in expected.items())
    assert read(content) == ({name: text.strip() for name, text in expected.items()}, {})


def test_a_name_is_not_taken_in_silence_where_the_text_is_numbers(read):
    with pytest.warns(UnitselWarning, match="repeats a few words; --text-column"):
        read("a1,amy,727\na2,amy,493")
    assert read("a1,amy,727\na2,amy,493", text_column=3) == ({"a1": "727", "a2": "493"}, {})


def test_a_single_column_loses_its_heading_and_its_quotes(read):
    with pytest.warns(UnitselWarning, match="line 1: taken for a header"):
        assert read(f'text\n"{A}"\n{QUOTED_B}\n') == ({"0001": A, "0002": B}, {})


@pytest.mark.filterwarnings("ignore:.*taken for a header")
@pytest.mark.parametrize(
    "form",
    [
        "sep=,\nMy script\ntext\n{}\n{}\n",
        "Message\n{}\n{}\n",
        "text,\n{},\n{},\n",
        "text,Remarks\n{},checked\n{},\n",
    ],
)
def test_a_spreadsheet_may_have_no_ids(tmp_path, form):
    (tmp_path / "a.csv").write_text(form.format(f'"{A}"', QUOTED_B), encoding="utf-8")
    prompts, bad = read_prompts(tmp_path / "a.csv")
    assert ({p.name: p.text for p in prompts}, bad) == ({"0001": A, "0002": B}, [])


def test_a_header_of_unknown_words_is_skipped_with_a_warning(read):
    with pytest.warns(UnitselWarning, match="line 1: taken for a header"):
        assert read(f"Datei\tSatz\n{table([A, B, C])}") == (TEXTS, {})


def test_a_header_with_no_text_is_refused(read):
    with pytest.raises(InputError, match="no column of text among id, speaker, take"):
        read("id,speaker,take\na1,Ann,1\na2,Bob,2\n")


def test_a_broken_json_line_is_reported(read):
    texts, bad = read('{"id": "a1", "text": "One."}\n{"id": "a2", "te\n{"id": "a3"}\n')
    assert (texts, list(bad)) == ({"a1": "One."}, [2, 3])


def test_a_workbook_is_read_below_its_title(tmp_path):
    book = openpyxl.Workbook()
    for row in [[None, "My script"], [], [None, "No.", "Text"], [None, 1, A], [None, 2.0, 1984]]:
        book.active.append(row)
    book.save(tmp_path / "script.xlsx")
    assert read_prompts(tmp_path / "script.xlsx") == (
        [Prompt("1", A, 4), Prompt("2", "1984", 5)],
        [],
    )
    (tmp_path / "other.xlsx").write_text(A, encoding="utf-8")
    with pytest.raises(InputError, match="not a workbook"):
        read_prompts(tmp_path / "other.xlsx")


def test_sentences_are_preferred_to_notes_with_a_warning(read):
    with pytest.warns(UnitselWarning, match="took column 2, and --text-column"):
        texts, _ = read(table(["Yes.", "No.", "Go."], NOTES))
    assert list(texts.values()) == ["Yes.", "No.", "Go."]


@pytest.mark.parametrize("delimiter", "\t|")
def test_a_tie_is_refused_until_the_column_is_named(read, delimiter):
    text = table([f"{note}." for note in NOTES], [A, B, C], delimiter=delimiter)
    with pytest.raises(InputError, match="column 2 or column 3; name it with --text-column"):
        read(text)
    assert read(text, text_column=3) == (TEXTS, {})
    assert read(delimiter.join(["#1", "Hint", "Line 2\n"]) + text, text_column="line 2") == (
        TEXTS,
        {},
    )
    with pytest.raises(InputError, match="no column '4'"):
        read(text, text_column="4")


def test_the_lexicon_tells_the_text_from_its_translation(read):
    german = [
        "Nun, das Kaffeehaus öffnete.",
        "Sie sagte zweimal warte.",
        "Es kostet tausend Pfund.",
    ]
    assert read(table(german, [A, B, C]), frontend=create_frontend) == (TEXTS, {})


@pytest.mark.parametrize("order", [1, -1])
def test_the_audio_tells_the_text_from_notes_that_look_better(read, order):
    texts = {f"a{n}": "word " * (1 + n * 5 % 12) + "end" for n in range(12)}
    rows = [[name, *[text, f"Take {name} was good."][::order]] for name, text in texts.items()]
    content = "\n".join(map("|".join, rows))
    assert read(content, seconds=lambda name: 0.5 + len(texts[name]) / 15) == (texts, {})


@pytest.mark.parametrize("header", ["", "id|speaker|text\n"])
def test_one_speaker_is_picked(read, header):
    text = f"{header}a1|Bob|{B}\na1|Amy|{A}\na2|Bob|\na3|Amy|{C}\n"
    assert read(text, speaker="amy") == ({"a1": A, "a3": C}, {})
    with pytest.raises(InputError, match="no speaker 'Cy' for --speaker; it has Amy, Bob"):
        read(text.replace("a1|Bob", "a0|Bob"), speaker="Cy")


@pytest.mark.filterwarnings("ignore:.*--text-column")
@pytest.mark.parametrize(
    "name",
    "header-message.csv header-only-text.csv lines.jsonl kaldi-text.txt markdown-table.md "
    "notes-column.tsv".split(),
)
def test_lists_that_were_once_misread(shared, name):
    prompts, bad = read_prompts(shared / "cases" / "files" / name)
    assert [prompt.text[:2] for prompt in prompts] in (["He", "Go"], ["Ye", "No"]) and not bad


@pytest.mark.parametrize(
    ("name", "first", "count"),
    [
        ("wrapped-cell.csv", "The mill shut in 1984, and never opened.", 3),
        ("prompt-and-transcript.csv", "It is narrow and steep.", 2),
        ("carriage-return.xlsx", "The mill shut for good.", 3),
    ],
)
def test_valid_files_that_were_once_misread(shared, name, first, count):
    prompts, bad = read_prompts(shared / "cases" / "files" / name)
    assert (prompts[0].text, len(prompts), bad) == (first, count, [])
