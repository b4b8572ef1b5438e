"""Whether a speaker of English is rhotic: whether she says an /r/ that no vowel follows.

The prior's aligner is offered each word with and without its /r/, and its choices are counted. It
is not adapted to the transcripts first, or it would learn that this speaker's /r/ is a vowel.

In noise the aligner hears no /r/ from anybody. So /r/ before a vowel, which every accent has, is
put to the same test as a control. Where the evidence is not clear, the language's tag decides.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import mean

from unitsel.text.en.phones import VOWELS
from unitsel.text.en.regional import NON_RHOTIC, RHOTIC
from unitsel.text.frontend import Frontend
from unitsel.text.utterance import Syllable, Word
from voicebuild.alignment.aligner import Aligner
from voicebuild.alignment.flat_start import Transcribed
from voicebuild.alignment.network import build_network
from voicebuild.alignment.utterances import spoken_words
from voicebuild.analysis.features import AnalysisSettings, Features
from voicebuild.analysis.stage import Analysed
from voicebuild.analysis.utterance import Utterance
from voicebuild.corpus.advice import Advice
from voicebuild.prior.aligning import unadapted_aligner
from voicebuild.prior.file import Prior
from voicebuild.prior.suiting import objection

_ENOUGH_WORDS, _LEAST_WORDS = 150, 20
_LEAST_CONTROL = 0.8  # The share of words in which an /r/ before a vowel must be heard.
_MOST_NON_RHOTIC, _LEAST_RHOTIC = 0.55, 0.8  # The shares of words with any other /r/.
_STRIDE = 7  # Recordings are taken this far apart, so that one sitting does not decide.


def heard_accent(
    frontend: Frontend, prior: Prior, settings: AnalysisSettings, sources: Sequence[Analysed]
) -> tuple[str, tuple[Advice, ...]]:
    """The speaker's accent, and a finding if it is not the front end's."""
    as_tagged = frontend.accent, ()
    if not (sample := list(_sample(frontend, sources))):
        return as_tagged
    aligner = unadapted_aligner(prior, settings, sample)
    said = list(_first_choices(aligner, sample))
    if len(said) < _LEAST_WORDS or _MOST_NON_RHOTIC < (share := mean(said)) < _LEAST_RHOTIC:
        return as_tagged
    accent = RHOTIC if share >= _LEAST_RHOTIC else NON_RHOTIC
    if accent == frontend.accent or objection(prior, settings, sample):
        return as_tagged
    if accent == NON_RHOTIC and not _hears_r(aligner, sample):
        return as_tagged
    message = (
        f"the speaker is {accent}, saying /r/ before no vowel in {sum(said)} of {len(said)} words, "
        f"so the voice is too; alignment.detect_accent = false keeps it {frontend.accent}"
    )
    return accent, (Advice("accent", message, round(100 * share), "%"),)


def labelled_accent(frontend: Frontend, utterances: Sequence[Utterance]) -> str:
    """The accent in which a user's labels were written, whatever the speaker's is."""
    texts = dict.fromkeys(utterance.source.recording for utterance in utterances)
    rhotic = frontend.with_accent(RHOTIC)
    transcripts = (rhotic.transcript(recording.text) for recording in texts)
    written = sum(_coda_rs(p for word in words for p in word.phones) for words in transcripts)
    labelled = sum(_coda_rs(utterance.phones) for utterance in utterances)
    if not written:
        return frontend.accent
    return RHOTIC if 2 * labelled >= written else NON_RHOTIC


def _coda_rs(phones: Iterable[str]) -> int:
    return sum(phone == "r" and after not in VOWELS for phone, after in pairwise([*phones, ""]))


def _sample(frontend: Frontend, sources: Sequence[Analysed]) -> Iterator[Transcribed]:
    """Recordings in which the words that tell, and only those, have two pronunciations."""
    rhotic, non_rhotic = frontend.with_accent(RHOTIC), frontend.with_accent(NON_RHOTIC)
    count = 0
    for source in (own for first in range(_STRIDE) for own in sources[first::_STRIDE]):
        text = source.recording.text
        words = tuple(map(_offered, rhotic.transcript(text), non_rhotic.transcript(text)))
        if telling := sum(len(word.pronunciations) > 1 for word in words):
            yield Transcribed(source, words)
            count += telling
        if count >= _ENOUGH_WORDS:
            return


def _offered(rhotic: Word, non_rhotic: Word) -> Word:
    """The rhotic pronunciation, and then the other if it has less r-colouring."""
    counts = [sum(phone in ("r", "er") for phone in word.phones) for word in (rhotic, non_rhotic)]
    tells = counts[1] < counts[0] and rhotic.word_class == "content"  # Anybody slurs the others.
    other = non_rhotic.pronunciations[:1] if tells else ()
    return replace(rhotic, pronunciations=rhotic.pronunciations[:1] + other)


def _hears_r(aligner: Aligner, sample: Sequence[Transcribed]) -> bool:
    control = [item._replace(words=tuple(map(_control, item.words))) for item in sample]
    said = list(_first_choices(aligner, control))
    return bool(said) and mean(said) >= _LEAST_CONTROL


def _control(word: Word) -> Word:
    """The rhotic pronunciation, and then one with a schwa for any /r/ before a vowel."""
    pairs = pairwise([*word.phones, ""])
    phones = tuple("ax" if phone == "r" and after in VOWELS else phone for phone, after in pairs)
    other = [(Syllable(phones, "ax"),)] if phones != word.phones else []
    return replace(word, pronunciations=(word.pronunciations[0], *other))


def _first_choices(aligner: Aligner, sample: Sequence[Transcribed]) -> Iterator[bool]:
    """For each word that has two pronunciations, whether the aligner prefers the first."""
    for source, words in sample:
        network = build_network(words)
        is_pause = network.places[:, 1] < 0
        network = replace(network, log_priors=network.log_priors * is_pause)  # Neither is favoured.
        if path := aligner.align(network, aligner.observe(Features.load(source.features))):
            spoken = spoken_words(words, network, path, aligner.step)
            for word, said in zip(words, spoken, strict=True):
                if len(word.pronunciations) > 1:
                    yield said.word.phones == word.phones
