"""Which column of a table holds the text, and which the speakers.

The text is the column that the user names, or else the one that its heading names. Failing both,
the columns face the tests of ``_by_content``. If several pass, their look may decide, with a
caution; otherwise the list is refused. A text and its normalised form count as one column.
"""

import math
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import StatisticsError, correlation

from unitsel.formats import cells
from unitsel.formats.cells import UNSPACED, Values, is_label, is_prose, is_sentence, mostly
from unitsel.formats.lists.ids import find_ids
from unitsel.formats.lists.source import Choice, Evidence
from unitsel.formats.lists.table import NOT_TEXT, SAID, SPEAKER, TEXT, Table

_JUDGED_ROWS, _JUDGED_CHARACTERS = 60, 300  # Of those whose audio or words are looked up.
_STANDARD_ERRORS = 1.5  # By which one correlation must beat another.
_LEXICON_MARGIN = 0.35  # In the share of known words.
_REMEDY = "--text-column names another"


@dataclass(frozen=True, slots=True)
class Columns:
    """The roles of a table's columns, counted from 0.

    Attributes:
        texts: Versions of the text. A row's text is the first of them that is not empty.
        reason: What decided on them, to follow "chosen by"; empty where there was no choice.
        cautions: Why the choice should be checked, if it should.
        refusal: Why the list must not be used, if so. ``texts`` is then a guess, or empty.
    """

    name: int | None = None
    texts: Sequence[int] = ()
    reason: str = ""
    cautions: Sequence[str] = ()
    refusal: str = ""


def choose_columns(table: Table, choice: Choice, evidence: Evidence) -> Columns:
    """Find the ids and the text of a table."""
    if choice.text_column is not None:
        wanted = str(choice.text_column)
        texts = [c for c, name in enumerate(table.headings) if name.casefold() == wanted.casefold()]
        if texts := texts[:1] or [c for c in range(table.width) if c + 1 == choice.number]:
            return Columns(find_ids(table, evidence.is_id, texts)[0], texts, "--text-column")
        there = ", ".join(table.headings) or f"{table.width}, with no header"
        return Columns(refusal=f"no column {wanted!r} for --text-column; it has {there}")
    name, is_doubtful = find_ids(table, evidence.is_id, ())
    if texts := [column for column in table.headed(TEXT) if column != name]:
        return Columns(name, _by_heading(table, texts), "its heading")
    others = {name, *table.headed(NOT_TEXT)}
    texts = [column for column in range(table.width) if column not in others]
    if not (texts := [c for c in texts if not table.headings or _may_be_text(table.sample[c])]):
        listed = f" among {', '.join(table.headings)}" if table.headings else ""
        return Columns(refusal=f"no column of text{listed}; name one with --text-column")
    found = _by_content(table, name, texts, evidence)
    role = "ids" if name == 0 else "text"
    doubt = f"took column 1 for the {role}, which is not certain; --text-column names the text"
    return replace(found, cautions=[*found.cautions, *[doubt] * is_doubtful])


def speaker_column(table: Table, columns: Columns, wanted: str | None) -> int | None:
    """The column headed so, or one that has the wanted name, or Piper's ``id|speaker|text``."""
    found = table.headed(SPEAKER)
    if wanted and not found:
        values = (pair for _, row in table.rows for pair in enumerate(table.values(row)))
        found = sorted({column for column, name in values if name.casefold() == wanted.casefold()})
    if table.delimiter == "|" and not table.headings and is_label(table.sample[1]):
        found.append(1)
    return next((c for c in found if c != columns.name and c not in columns.texts), None)


def _by_heading(table: Table, texts: Sequence[int]) -> list[int]:
    """A prompt fills the gaps in a transcript only if it has much the same words."""
    columns, said = table.sample, table.headed(SAID)
    texts = sorted(texts, key=lambda c: not any(columns[c]) or _is_phonetic(columns[c]))
    return [c for c in texts if c in said or c == texts[0] or _are_versions(columns, texts[0], c)]


def _by_content(table: Table, name: int | None, texts: list[int], evidence: Evidence) -> Columns:
    versions: dict[int, list[int]] = {}
    for column in texts:
        first = next((c for c in versions if _are_versions(table.sample, c, column)), column)
        versions[first] = _by_custom(table, [*versions.get(first, []), column])
    names = [] if name is None else table.sample[name][:_JUDGED_ROWS]
    tests: list[tuple[str, Callable[[Values], float], float]] = [
        ("its content", lambda values: mostly(bool, values), 0),
        ("its content", lambda values: not cells.is_numeric(values), 0),
        ("its content", lambda values: not mostly(cells.is_code, values), 0),
        ("its spelling", lambda values: not _is_phonetic(values), 0),
        ("the audio's length", lambda values: _fit(values, names, evidence), _STANDARD_ERRORS),
        ("its variety", lambda values: not is_label(values), 0),
        ("the lexicon", lambda values: _known_share(values, evidence), _LEXICON_MARGIN),
    ]
    left, reason = list(versions), ""
    for test, score, margin in tests:  # Each drops the columns that score clearly below the best.
        if len(left) > 1:
            scores = {column: score(table.sample[column]) for column in left}
            left = [column for column in left if scores[column] >= max(scores.values()) - margin]
            reason = test
    if len(left) > 1:
        found = _by_look(table, left)
        return replace(found, name=name, texts=versions[found.texts[0]])
    values = table.sample[left[0]]
    is_odd = len(versions) > 1 and is_label(values) and not is_prose(values)
    doubt = f"took {table.title(left[0])} for the text, though it repeats a few words; {_REMEDY}"
    return Columns(name, versions[left[0]], reason, [doubt] if is_odd else [])


def _by_look(table: Table, columns: Sequence[int]) -> Columns:
    """The only prose; the only sentences; or the first, if it is much the wordiest."""
    doubt = f"the text could be {' or '.join(map(table.title, columns))}"
    prose = [column for column in columns if is_prose(table.sample[column])]
    sentences = [column for column in prose if mostly(is_sentence, table.sample[column])]
    wordy = _by_custom(table, prose or columns)
    best = [wordy[0]] if not prose or wordy == prose[:1] else sentences
    if len(best) != 1 or best[0] not in (sentences or best):
        return Columns(texts=wordy, refusal=f"{doubt}; name it with --text-column")
    caution = f"{doubt}; took {table.title(best[0])}, and {_REMEDY}"
    return Columns(None, best, "its look", [] if prose == sentences == best else [caution])


def _are_versions(columns: Sequence[Values], first: int, second: int) -> bool:
    """Whether two columns have about as many words, and half of them the same."""
    shared, sizes, token = 0, [0, 0], rf"[{UNSPACED}]|[^\W\d_]+|[\d$£€%&]"
    for pair in filter(all, zip(columns[first], columns[second], strict=True)):
        ours, theirs = (re.findall(token, x[:_JUDGED_CHARACTERS].casefold()) for x in pair)
        shared += sum(not word.isalpha() or word in theirs for word in ours)
        sizes = [sizes[0] + len(ours), sizes[1] + len(theirs)]
    has_words = mostly(_letters, columns[first]) and min(sizes) > 0
    return has_words and 2 * shared >= sizes[0] and max(sizes) <= 2.5 * min(sizes)


def _by_custom(table: Table, columns: Sequence[int]) -> list[int]:
    """The columns with at least half as many letters as any other, the likeliest first.

    Between bars that is the last: LJSpeech ends with the normalised text, and Piper with the text.
    """
    letters = {column: _letters("".join(set(table.sample[column]))) for column in columns}
    wordy = [column for column in columns if 2 * letters[column] >= max(letters.values())]
    return sorted(wordy, reverse=table.delimiter == "|")


def _fit(values: Values, names: Values, evidence: Evidence) -> float:
    """How a column's lengths correlate with the audio's: Fisher's z, in standard errors."""
    heard = {row: seconds for row, name in enumerate(names) if (seconds := evidence.seconds(name))}
    try:
        r = correlation([len(values[row]) for row in heard], list(heard.values()))
    except StatisticsError:  # Too few recordings, or lengths that are all the same.
        return 0.0
    return math.atanh(min(max(r, 0), 0.99)) * math.sqrt(max(len(heard) - 3, 0) / 2)


def _known_share(values: Values, evidence: Evidence) -> float:
    """The share of a column's words that the lexicon has. Names and short texts are spared."""
    if evidence.frontend is None or mostly(lambda value: not cells.is_long(value), values):
        return 1.0
    read = evidence.frontend().transcript
    with warnings.catch_warnings(action="ignore"):
        words = [w for value in values[:_JUDGED_ROWS] for w in read(value[:_JUDGED_CHARACTERS])]
    return sum(not word.guessed for word in words) / max(len(words), 1)


def _is_phonetic(values: Values) -> bool:
    """Whether a column is in IPA, in syllables with tone digits, or in spaced phone symbols."""
    tokens = [token for value in values for token in re.findall(r"[^\s{}/|.,!?]+", value)]
    marked = sum(bool(re.search(r"[\u0250-\u02afˈˌː@]|[A-Za-z][0-5]$", x)) for x in tokens)
    symbols = sum(bool(re.fullmatch(r"[A-Za-z]{1,2}[0-2]?", token)) for token in tokens)
    are_symbols = len(tokens) >= 3 * len(values) and symbols > 0.85 * len(tokens)
    return are_symbols or 2 * marked > len(tokens)


def _may_be_text(values: Values) -> bool:
    are_names = is_label(values) and mostly(cells.is_word, values)
    return mostly(_letters, values) and not are_names and not mostly(cells.is_code, values)


def _letters(value: str) -> int:
    return sum(map(str.isalpha, value))
