import shutil
from collections import Counter
from contextlib import closing
from itertools import pairwise

import pytest

from unitsel.store.bans import change_bans
from unitsel.store.database import Database


def query(path, sql):
    with closing(Database(path)) as database:
        return database.query(sql)


def diphones(truth, names):
    pairs = (pair for name in names for pair in pairwise(phone.label for phone in truth[name]))
    return Counter(pair for pair in pairs if "pau" not in pair)


def test_diphones_are_counted_with_and_without_bans(voice_path, spoken_corpus, tmp_path):
    voice, truth = shutil.copy(voice_path, tmp_path), spoken_corpus[1]
    change_bans(voice, [], ["s000"])
    rows = query(voice, "SELECT * FROM diphone WHERE first = 'sh' AND second != 'pau'")

    everything, allowed = diphones(truth, truth), diphones(truth, set(truth) - {"s000"})
    assert rows == sorted((*p, everything[p], allowed[p]) for p in everything if p[0] == "sh")
    [(banned,)] = query(voice, "SELECT sum(count - allowed) FROM diphone")
    assert banned == len(truth["s000"]) - 1


def test_words_lead_to_their_units_and_their_place_in_the_corpus(voice_path, spoken_corpus):
    folder, truth = spoken_corpus
    rows = query(
        voice_path,
        "SELECT word, source, start, stop, last_unit - first_unit + 1, phones FROM word "
        "WHERE recording = 's001' ORDER BY first_unit",
    )

    text = (folder / "s001.txt").read_text().lower().replace(",", "").strip(".")
    assert [row[0] for row in rows] == text.split()
    phones = [phone for phone in truth["s001"] if phone.label != "pau"]
    for _, source, start, stop, units, names in rows:
        own, phones = phones[: units // 2], phones[units // 2 :]
        assert (source, names) == ("s001.wav", " ".join(phone.label for phone in own))
        assert (start, stop) == pytest.approx((own[0].start, own[-1].end), abs=0.04)
