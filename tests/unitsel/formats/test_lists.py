"""Each layout's reader against the programs that write that layout."""

import csv
import io
import random
import tracemalloc
import zipfile

import openpyxl
import pytest

from unitsel.errors import ConfigError, InputError, UnitselWarning
from unitsel.formats.transcripts import Choice, Evidence, read_listing, read_prompts
from unitsel.text.frontend import create_frontend
from unitsel.text.utterance import Boundary

pytestmark = pytest.mark.filterwarnings("error")

PIECES = [
    *",;|\t\n\"'\\ #-(){}[]é好",
    *["\r\n", '""', '\\"', ", ", "D:\\takes\\", "calm|slow", "1984, and", "\n1984,", "# "],
    *["The mill shut.", "rain", "1,000", "text", "id", '( a "', "|---|", "1. ", "a1.wav"],
    *["\n|---|\n", "\n```\n"],
]
DIALECTS = [{"dialect": name} for name in csv.list_dialects()] + [
    {"delimiter": mark, "quoting": quoting}
    for mark in ",;|\t"
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC)
]


def random_table(seed):
    """A header and rows, in any order of columns, and the texts that they hold by id."""
    draw = random.Random(seed)

    def cell():
        return "".join(draw.choices(PIECES, k=draw.randint(0, 6)))

    headings = ["file", "text", *draw.sample(["folder", "tags", "notes"], draw.randint(0, 3))]
    draw.shuffle(headings)
    rows = [
        {name: cell() for name in headings} | {"file": f"u{n}.wav", "text": f"{cell()}a{cell()}"}
        for n in range(draw.randint(1, 6))
    ]
    texts = {f"u{n}": " ".join(row["text"].split()) for n, row in enumerate(rows)}
    return [headings, *([row[name] for name in headings] for row in rows)], texts


def texts_of(path, **choice):
    prompts, bad = read_prompts(path, Choice(**choice))
    assert not bad
    return {prompt.name: prompt.text for prompt in prompts}


def write_csv(path, rows, **dialect):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def write_book(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("dialect", DIALECTS, ids=str)
def test_what_a_csv_writer_wrote_reads_back_exactly(tmp_path, dialect):
    for seed in range(60):
        rows, texts = random_table(f"{dialect}{seed}")
        assert texts_of(write_csv(tmp_path / "list.csv", rows, **dialect)) == texts, rows


def test_what_openpyxl_wrote_reads_back_exactly(tmp_path):
    for seed in range(60):
        rows, texts = random_table(seed)
        assert texts_of(write_book(tmp_path / "list.xlsx", {"Lines": rows})) == texts, rows


@pytest.mark.parametrize("mark", ",;|\t")
def test_a_table_with_no_header_keeps_its_wrapped_cells_and_backslashes(tmp_path, mark):
    texts = {"u1": "It shut in\n1984, for good.", "u2": "Go; now."}
    rows = [[name, "D:\\takes\\", text, "", "amy"] for name, text in texts.items()]
    path = write_csv(tmp_path / "list", rows, delimiter=mark)
    assert texts_of(path) == {"u1": "It shut in 1984, for good.", "u2": "Go; now."}


@pytest.mark.parametrize(
    ("layout", "content"),
    [
        ("csv", 'a1,"Go, now."\na2,Stop.'),
        ("tsv", 'a1\t"Go," he said.\na2\tStop.'),
        ("ljspeech", 'a1|"Go|"Go\na2|now."|now."'),
        ("festvox", '( a1 "Go." )\n( a2 "Stop." )'),
        ("json", '{"a1": "Go.", "a2": "Stop."}'),
        ("markdown", "id | text\n--|--\na1 | Go.\na2 | Stop."),
        ("kaldi", "a1 Go, now.\na2 Stop; wait."),
        ("databaker", "a1\t你好#4。\n\tni2 hao3\na2\t再见#4。\n\tzai4 jian4"),
        ("loose", "a1,Go, now.\na2,Stop."),
    ],
)
def test_a_layout_is_named_and_may_be_asked_for(tmp_path, layout, content):
    (tmp_path / "list").write_text(content, encoding="utf-8")
    found = read_listing(tmp_path / "list", Choice(), Evidence())
    assert (found.layout, [prompt.name for prompt in found.prompts]) == (layout, ["a1", "a2"])
    assert bool(found.cautions) == (layout == "loose")
    assert read_listing(tmp_path / "list", Choice(layout=layout), Evidence()) == found
    assert "0001" in texts_of(tmp_path / "list", layout="lines")


def test_a_layout_that_is_asked_for_is_kept_to(tmp_path):
    path = tmp_path / "list"
    path.write_text("id,text\na1,Stop.\na2,Go, now.\n")
    with pytest.warns(UnitselWarning, match="assumed 2 columns parted by ','"):
        assert texts_of(path) == {"a1": "Stop.", "a2": "Go, now."}
    with pytest.raises(InputError, match="line 3: 3 cells, where there are 2 columns"):
        texts_of(path, layout="csv")
    with pytest.raises(ConfigError, match="no layout 'excel'; choose from xlsx, json"):
        texts_of(path, layout="excel")
    path.write_text("intro Hello.\nbye Go|now.\n")
    assert texts_of(path, layout="kaldi") == {"intro": "Hello.", "bye": "Go|now."}


def test_the_last_resort_keeps_wrapped_cells_but_swallows_no_row(tmp_path):
    rows = 'Take 1,"Wait, go.\nTake 2,"No," he said.\nTake 3,"It cost\n1,000 pounds."\n'
    (tmp_path / "list").write_text(f"id,text\n{rows}")
    with pytest.warns(UnitselWarning, match="keeps no layout's rules"):
        texts = texts_of(tmp_path / "list")
    assert list(texts.values()) == ['"Wait, go.', '"No," he said.', "It cost 1,000 pounds."]


@pytest.mark.parametrize("mark", "\t|")
def test_quotes_that_pair_across_rows_of_plain_ids_swallow_nothing(tmp_path, mark):
    texts = {"intro": '"Wait.', "menu": 'Not yet."'}
    (tmp_path / "list").write_text("\n".join(map(mark.join, [("id", "text"), *texts.items()])))
    assert texts_of(tmp_path / "list") == texts


@pytest.mark.parametrize(
    ("content", "texts"),
    [
        ("key, value\nt1.wav, It is, it is.", {"t1": "It is, it is."}),
        ("# Mine\nutt_1; Go, now.", {"utt_1": "Go, now."}),
        ("value,key\nWell, go.,a1\nYes, stop.,a2", {"a1": "Well, go.", "a2": "Yes, stop."}),
        ('id, text\n1, "Go on.\n2, "Stop it.', {"1": '"Go on.', "2": '"Stop it.'}),
        ('Go.,a1\n"Wait.,a2\nStop.,a3', {"a1": "Go.", "a2": '"Wait.', "a3": "Stop."}),
        ("id, text\na1, 打开C,all。\na2, 好。", {"a1": "打开C,all。", "a2": "好。"}),
        ('id,text\na1,"Wait.\na2,Go."', {"a1": '"Wait.', "a2": 'Go."'}),
        ('a1,Say \\"go\\".\na2,Stop.', {"a1": 'Say "go".', "a2": "Stop."}),
        ("a1, Go on\na2,Stop.\na3,Wait.", {"a1": "Go on", "a2": "Stop.", "a3": "Wait."}),
        ("intro\tWelcome\nbye\tGo home.", {"intro": "Welcome", "bye": "Go home."}),
        ('id, text\na1, "Wait.\na2, Go."', {"a1": '"Wait.', "a2": 'Go."'}),
        ("Mine\na1|yes|calm\na2|no|calm", {"a1": "yes", "a2": "no"}),
    ],
)
def test_typed_lists_keep_every_row_and_every_comma(tmp_path, content, texts):
    (tmp_path / "list").write_text(content, encoding="utf-8")
    found = read_listing(tmp_path / "list", Choice(), Evidence())
    assert ({p.name: p.text for p in found.prompts}, found.bad, found.refusal) == (texts, [], "")


@pytest.mark.parametrize("lines", [["and in my walk,"], ["It is", "my wish,"], ['"Go."', "Stop."]])
def test_prose_in_a_file_called_csv_keeps_its_commas_and_quotes(tmp_path, lines):
    (tmp_path / "list.csv").write_text("\n".join(lines))
    assert list(texts_of(tmp_path / "list.csv").values()) == lines


@pytest.mark.parametrize("dialect", ["excel", "unix"])
def test_one_column_loses_its_quotes_with_a_warning(tmp_path, dialect):
    path = write_csv(tmp_path / "list.csv", [["Go, now."], ["Stop."]], dialect=dialect)
    with pytest.warns(UnitselWarning, match="--layout lines keeps them"):
        assert texts_of(path) == {"0001": "Go, now.", "0002": "Stop."}


def test_a_series_after_the_texts_is_a_column(tmp_path):
    (tmp_path / "list.csv").write_text("今天天气很好, 1\n我们去公园, 2", encoding="utf-8")
    found = read_listing(tmp_path / "list.csv", Choice(), Evidence())
    assert {p.name: p.text for p in found.prompts} == {"1": "今天天气很好", "2": "我们去公园"}


def test_a_title_with_a_comma_is_no_header(tmp_path):
    (tmp_path / "list").write_text("Prompts, May 2024\na1,Go.\na2,Stop.\n")
    with pytest.warns(UnitselWarning, match="line 1: taken for a title"):
        assert texts_of(tmp_path / "list") == {"a1": "Go.", "a2": "Stop."}


@pytest.mark.parametrize("order", [1, -1])
def test_a_transcript_is_preferred_to_its_prompt_even_where_it_is_missing(tmp_path, order):
    pairs = [("prompt", "transcript"), ("Describe it.", "Long and steep."), ("Say more.", "")]
    rows = [[name, *pair[::order]] for name, pair in zip(["file", "a", "b"], pairs, strict=True)]
    prompts, bad = read_prompts(write_csv(tmp_path / "list.csv", rows))
    assert ([p.text for p in prompts], [line.name for line in bad]) == (["Long and steep."], ["b"])


def test_excels_escaped_line_ends_are_not_text(tmp_path):
    path = write_book(tmp_path / "a.xlsx", {"Lines": [["a1", "Go_x000D_\nhome._x000d_"]]})
    assert texts_of(path) == {"a1": "Go home."}


@pytest.mark.parametrize("header", [[["id", "text"]], []])
def test_a_cover_sheet_is_passed_over_and_named(tmp_path, header):
    rows = [*header, *([f"a{n}", "Go home."] for n in range(5))]
    path = write_book(tmp_path / "a.xlsx", {"Cover": [["My script"], ["By Ann."]], "Lines": rows})
    with pytest.warns(UnitselWarning, match="read the sheet 'Lines', and not 'Cover'"):
        assert texts_of(path) == {f"a{n}": "Go home." for n in range(5)}


def test_a_workbook_that_repeats_a_long_shared_string_is_refused_in_little_memory(tmp_path):
    """openpyxl may write its strings inline, so the two parts that share one are written here."""
    start, cell = io.BytesIO(), '<c t="s"><v>0</v></c>'
    write_book(start, {"Lines": [["x"]]})
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(start) as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    override = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", override)
    parts["xl/sharedStrings.xml"] = f"<sst {space}><si><t>{'word ' * 6000}</t></si></sst>"
    rows = f"<row>{cell * 20}</row>" * 2000
    parts["xl/worksheets/sheet1.xml"] = (
        f"<worksheet {space}><sheetData>{rows}</sheetData></worksheet>"
    )
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        for name, content in parts.items():
            book.writestr(name, content)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="unpacks to over 4 MB"):
            read_prompts(tmp_path / "a.xlsx")
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "form",
    [
        "01\t{}\n\tta1 shuo1 wo3 men5 ming2 tian1 qu4 gong1 yuan2\n02\t{}\n\thao3 de5 zou3 ba5\n",
        "01 {}\nta1 shuo1 wo3 men5 ming2 tian1 qu4 gong1 yuan2\n02 {}\nhao3 de5 zou3 ba5\n",
        "01|{}\n02|{}\n",
    ],
)
def test_prosody_marks_become_breaks_and_pinyin_is_no_row(tmp_path, form):
    marked = "他说#2我们#1明天#3去#1公园#4。", "“好的#3”，走吧#4"
    (tmp_path / "list.txt").write_text(form.format(*marked), encoding="utf-8")
    texts = texts_of(tmp_path / "list.txt")
    assert texts == {"01": "他说，我们 明天，去 公园。", "02": "“好的”，走吧。"}
    words = create_frontend("zh").transcript(texts["01"])
    assert "".join(word.text for word in words) == "他说我们明天去公园"
    assert [word.text[-1] for word in words if word.boundary > Boundary.NONE] == [*"说天园"]


def test_a_number_sign_in_ordinary_chinese_stays(tmp_path):
    (tmp_path / "list").write_text("a1\t他排名#1。\na2\tHello.\n", encoding="utf-8")
    assert texts_of(tmp_path / "list") == {"a1": "他排名#1。", "a2": "Hello."}
