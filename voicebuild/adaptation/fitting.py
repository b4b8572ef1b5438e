"""Whether voices and corpora fit together. What cannot be converted is refused with the reason."""

import warnings
from collections import Counter
from dataclasses import replace

from unitsel.errors import InputError, UnitselWarning
from unitsel.models.distributions import MGE_SUFFIX
from unitsel.models.streams import Models
from unitsel.selection.units import PhoneSet
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import primary_code
from unitsel.text.utterance import Word
from voicebuild.adaptation.centring import sampled
from voicebuild.preparation import Source
from voicebuild.simplifying import simplified

_MOST_UNKNOWN_SHARE = 0.2  # A few unknown phones can use the leaves of similar ones.
_LISTED = 8


def plain_models(file: VoiceFile, purpose: str) -> Models:
    """A voice's models, which must be of mel-cepstra, ``simplified`` for a ``purpose``."""
    models = file.models()
    if models.spectrum_kind != "mcep":
        raise InputError(
            f"{file.database.path}: its spectrum is {models.spectrum_kind!r}, which cannot be "
            'converted; build it with training.spectrum = "mcep"'
        )
    return simplified(models, file.database.path, purpose)


def unrefined(models: Models) -> Models:
    """The maximum-likelihood models. MGE training and the network fit only their own speaker."""
    streams = {name: s for name, s in models.streams.items() if not name.endswith(MGE_SUFFIX)}
    return replace(models, streams=streams, networks=())


def require_known_phones(source: Source, base: PhoneSet) -> None:
    """Refuse a corpus with much that a base voice has no model of."""
    words = _readable_words(source)
    phones = Counter(phone for word in words for phone in word.phones)
    unknown = Counter({phone: n for phone, n in phones.items() if phone not in base.durations})
    if unknown.total() > _MOST_UNKNOWN_SHARE * phones.total():
        examples = " ".join(phone for phone, _ in unknown.most_common(_LISTED))
        raise InputError(
            f"{source.corpus.path}: the base voice never heard "
            f"{unknown.total() / phones.total():.0%} of these phones ({examples}); "
            "adapt a voice with the same language and phone set"
        )


def require_same_language(a: VoiceFile, b: VoiceFile) -> None:
    """Refuse two voices whose trees ask about different phones."""
    names = f"{a.database.path} and {b.database.path}"
    if primary_code(a.language) != primary_code(b.language):
        raise InputError(f"{names} speak different languages, {a.language!r} and {b.language!r}")
    ours, theirs = set(a.phones().durations), set(b.phones().durations)
    if len(ours & theirs) < (1 - _MOST_UNKNOWN_SHARE) * min(len(ours), len(theirs)):
        examples = " ".join(sorted(ours ^ theirs)[:_LISTED])
        raise InputError(f"{names} have different phone sets; only one of them has {examples}")


def _readable_words(source: Source) -> list[Word]:
    """The words of some transcripts, unless they seem to be in another language."""
    recordings = sampled(source.corpus.recordings)
    with warnings.catch_warnings(record=True) as unspeakable:  # One for each transcript at most.
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UnitselWarning)
        words = [word for r in recordings for word in source.frontend.transcript(r.text)]
    if 2 * len(unspeakable) > len(recordings) or 2 * sum(w.guessed for w in words) >= len(words):
        raise InputError(
            f"{source.corpus.path}: most of the text is unknown in the base voice's language, "
            f"{source.frontend.language!r}; adapt a voice in its own, or give a lexicon"
        )
    return words
