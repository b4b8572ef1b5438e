import warnings

import pytest

from unitsel.text.frontend import create_frontend
from unitsel.text.zh import pinyin


@pytest.fixture(scope="module")
def mandarin():
    return create_frontend("zh")


def syllables(words):
    return " ".join(f"{''.join(s.phones)}{s.stress}" for w in words for s in w.pronunciations[0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("你好", "ni2 hao3"),
        ("好，好", "hao3 hao3"),
        ("展览馆", "zhan2 lan2 guan3"),
        ("不是 不来", "bu2 shiii4 bu4 lai2"),
        (
            "一个，一天，第一天，十一，统一了",
            "yi2 ge4 yi4 tian1 di4 yi1 tian1 shiii2 yi1 tong3 yi1 le5",
        ),
        ("银行，行走", "yin2 hang2 xxing2 zou3"),
        ("女儿去四川", "nv3 er2 qv4 sii4 chuan1"),
    ],
)
def test_tones_and_phones(mandarin, text, expected):
    assert syllables(mandarin.transcript(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("15，110，1005，20500，100000001", "十五一百一十一千零五两万零五百一亿零一"),
        ("2024年5月1日2:05", "二零二四年五月一日两点零五分"),
        ("2个，第2个，3.14，1/3", "两个第二个三点一四三分之一"),
        ("-5℃，12.5%，¥3万，3-5天", "零下五摄氏度百分之十二点五三万元三到五天"),
        ("13800138000", "幺三八零零幺三八零零零"),
    ],
)
def test_numbers(mandarin, said, text, expected):
    assert said(text, mandarin).replace(" ", "") == expected


def test_sentences_need_no_spaces(mandarin):
    found = mandarin.sentences("他说：“来吗？”她不来。谁来？")
    assert [sentence.words[-1].rising for sentence in found] == [True, False, False]


def test_latin_letters_are_approximated(mandarin):
    _, word = mandarin.transcript("打开DJ")
    assert (word.phones, word.guessed) == (("d", "i", "zh", "ei"), True)


def test_a_users_words_come_first(lexicon, restored):
    voice = restored(create_frontend("zh", lexicon=lexicon("单于 chán yú\n老单 lao3shan4")))
    assert syllables(voice.transcript("找老单，单于")) == "zhao2 lao3 shan4 chan2 yv2"


def test_every_reading_in_the_dictionary_has_phones():
    from pypinyin.pinyin_dict import pinyin_dict

    readings = {listed.split(",")[0] for listed in pinyin_dict.values()}
    assert {pinyin.syllable(reading).nucleus for reading in readings} == pinyin.CLASSES["vowel"]


def test_a_real_corpus_is_read_whole(mandarin, shared):
    lines = (shared / "corpora/aishell-s0252/metadata.csv").read_text("utf-8").splitlines()
    with warnings.catch_warnings(action="error"):
        assert all(mandarin.transcript(line.split("|")[1]) for line in lines)
