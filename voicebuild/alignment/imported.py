"""Utterances from a segmentation that the user already has.

HTS full-context labels bring their own contexts. Plain phone labels are matched with the words of
the transcript, which give the contexts, while the phones and their times remain the file's.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import groupby
from pathlib import Path
from unicodedata import normalize

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.errors import InputError
from unitsel.formats.labels import SILENCES, parse_label, whole_phones, with_our_pauses
from unitsel.formats.segmentation import read_segmentation
from unitsel.frames import frames_in, seconds_in
from unitsel.models.streams import SELECTION_CEPSTRA, STATES
from unitsel.text.contexts import FIELD, PHONE, Context
from unitsel.text.frontend import Frontend
from unitsel.text.utterance import PAUSE, Word
from unitsel.timing import Timing
from voicebuild.alignment.classes import derive_classes
from voicebuild.alignment.stage import Aligned
from voicebuild.alignment.utterances import SpokenWord, cut_utterances
from voicebuild.analysis.stage import Analysed
from voicebuild.analysis.utterance import Utterance, pack
from voicebuild.corpus.records import Rejection

_SILENCES = SILENCES | {"#", "<sil>", "<p:>", "_"}
_UNKNOWN_WORD = "spn"  # As the Montreal Forced Aligner labels one.
_LONGEST_OVERRUN = 0.25  # Seconds by which speech may be labelled past the end of the audio.
_LEAST_AGREEMENT = 0.5


def label_files(folder: Path) -> dict[str, Path]:
    """The segmentations under a folder, by their path without its suffix and by their stem.

    A TextGrid is preferred, since a ``.lab`` beside it is usually the transcript.
    """
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder of labels")
    found = sorted(path for path in folder.rglob("[!.]*") if path.is_file())
    paths = [p for suffix in (".textgrid", ".lab") for p in found if p.suffix.lower() == suffix]
    if not paths:
        raise InputError(f"{folder}: no .lab or .TextGrid files")
    paths.reverse()  # The last of a name wins.
    by_place = {path.relative_to(folder).with_suffix("").as_posix(): path for path in paths}
    named = {path.stem: path for path in paths} | by_place
    return {normalize("NFC", name): path for name, path in named.items()}


def labelled_phones(files: Iterable[Path]) -> set[str]:
    """The phones in some label files. ``import_corpus`` reports those that cannot be read."""
    phones = set()
    for file in set(files):
        with suppress(InputError):
            for timing in whole_phones(read_segmentation(file)):
                context = parse_label(timing.label)
                phones.add(context[PHONE] if context else timing.label)
    return phones


def import_corpus(
    sources: Sequence[Analysed], files: dict[str, Path], frontend: Frontend
) -> Aligned:
    """Every recording's utterances, or the reason that its labels cannot be used."""
    utterances, rejected = [], []
    stems = Counter(source.recording.name.rpartition("/")[2] for source in sources)
    for source in sources:
        name = source.recording.name
        stem = name.rpartition("/")[2]
        key = normalize("NFC", name if name in files or stems[stem] > 1 else stem)
        try:
            if key not in files:
                raise InputError("no label file")
            timings = list(whole_phones(read_segmentation(files[key])))
            utterances += _utterances(source, timings, frontend)
        except InputError as error:
            rejected.append(Rejection(name, str(error)))
    return Aligned(utterances, rejected, frontend.phone_classes or _heard_classes(utterances))


def _heard_classes(utterances: Sequence[Utterance]) -> dict[str, frozenset[str]]:
    """Classes for a language with no table, from the middle frame of every phone."""
    heard: dict[str, list[Floats]] = {}
    for utterance in utterances:
        edges = utterance.boundaries - utterance.boundaries[0]
        middles = utterance.features().spectrum[(edges[:-1] + edges[1:]) // 2, :SELECTION_CEPSTRA]
        for phone, frame in zip(utterance.phones, middles, strict=True):
            heard.setdefault(phone, []).append(frame)
    phones = sorted(heard.keys() - {PAUSE})
    return derive_classes(phones, np.array([np.mean(heard[phone], axis=0) for phone in phones]))


def _utterances(source: Analysed, timings: list[Timing], frontend: Frontend) -> list[Utterance]:
    contexts = [context for timing in timings if (context := parse_label(timing.label))]
    if len(contexts) == len(timings):
        return [_from_contexts(source, list(map(with_our_pauses, contexts)), timings)]
    if contexts or any(re.search(r"-.+\+.+/[A-Z]:", timing.label[:200]) for timing in timings):
        raise InputError("a full-context label is not in the format of the HTS English demo")
    if any(timing.label == _UNKNOWN_WORD for timing in timings):
        raise InputError(f"a word is labelled {_UNKNOWN_WORD!r}, with no phones")
    words = frontend.transcript(source.recording.text)
    known = set().union(*frontend.phone_classes.values(), *(word.phones for word in words))
    speech = [t for t in timings if t.label.lower() not in _SILENCES - known]
    speech = [replace(timing, label=_phone_name(timing.label, known)) for timing in speech]
    return list(cut_utterances(source, list(_spoken_words(source, words, speech))))


def _from_contexts(source: Analysed, contexts: list[Context], timings: list[Timing]) -> Utterance:
    """The labels know where words begin, but not how they are spelt."""
    is_speech = np.array([context[PHONE] != PAUSE for context in contexts])
    _check_fit(source, [timing for timing, used in zip(timings, is_speech, strict=True) if used])
    firsts = (FIELD["phone_in_syl_fw"], FIELD["syl_in_word_fw"])
    begins = is_speech & [all(context[f] == "1" for f in firsts) for context in contexts]
    word_of = np.where(is_speech, np.maximum(np.cumsum(begins) - 1, 0), -1)
    boundaries = _frames(source, [timings[0].start, *(timing.end for timing in timings)])
    words, guessed = ("",) * (word_of.max() + 1), np.zeros(len(contexts), bool)
    return Utterance(source, pack(contexts), boundaries, words, word_of, guessed, ())


def _spoken_words(
    source: Analysed, words: Sequence[Word], speech: list[Timing]
) -> Iterator[SpokenWord]:
    _check_fit(source, speech)
    places = _places(words, [timing.label for timing in speech])
    boundaries = _frames(source, [*(timing.start for timing in speech), speech[-1].end])
    for number, group in groupby(range(len(speech)), lambda index: places[index][0]):
        own, syllables = list(group), []
        for place, members in groupby(own, lambda index: places[index][1]):
            written = words[number].pronunciations[0][place]
            phones = tuple(speech[index].label for index in members)
            heard = phones[min(written.phones.index(written.nucleus), len(phones) - 1)]
            nucleus = written.nucleus if written.nucleus in phones else heard
            syllables.append(replace(written, phones=phones, nucleus=nucleus))
        edges = boundaries[own[0] : own[-1] + 2].copy()
        end = max(frames_in(speech[own[-1]].end), edges[-2] + STATES)
        if edges[-1] - end >= STATES:  # A pause follows.
            edges[-1] = end
        yield SpokenWord(replace(words[number], pronunciations=(tuple(syllables),)), edges)


def _places(words: Sequence[Word], heard: list[str]) -> list[tuple[int, int]]:
    """The word and the syllable to which each labelled phone belongs."""
    written = [
        (phone, (w, s))
        for w, word in enumerate(words)
        for s, syllable in enumerate(word.pronunciations[0])
        for phone in syllable.phones
    ]
    matcher = SequenceMatcher(None, [phone for phone, _ in written], heard, autojunk=False)
    if matcher.ratio() < _LEAST_AGREEMENT:
        raise InputError("the labels' phones are not the transcript's; give their --lexicon")
    places = []
    for _, a, a_stop, b, b_stop in matcher.get_opcodes():
        first = a - 1 if a == a_stop else a  # An inserted phone joins the one before it.
        spread = (first + i * (a_stop - a) // (b_stop - b) for i in range(b_stop - b))
        places += [written[max(at, 0)][1] for at in spread]
    return places


def _phone_name(label: str, known: set[str]) -> str:
    """Our spelling of a phone that may be in capitals with a stress digit, as in CMUdict."""
    plain = "ax" if label == "AH0" else re.sub(r"\d$", "", label).lower()
    return plain if label not in known and plain in known else label


def _check_fit(source: Analysed, speech: list[Timing]) -> None:
    if not speech:
        raise InputError("the labels hold only silence")
    if speech[-1].end > seconds_in(source.frames) + _LONGEST_OVERRUN:
        raise InputError("the labels run past the end of the audio")


def _frames(source: Analysed, times: list[float]) -> Ints:
    """Boundaries within the audio, moved where needed to give every state a frame."""
    least = STATES * np.arange(len(times))
    if least[-1] > source.frames:
        raise InputError("the labels have too many phones for the audio")
    slack = np.array([frames_in(time) for time in times]) - least
    return least + np.maximum.accumulate(slack).clip(0, source.frames - least[-1])
