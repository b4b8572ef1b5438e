"""Speaker interpolation: in every context, the weighted mean of two voices' distributions.

See Yoshimura, Masuko, Tokuda, Kobayashi and Kitamura, "Speaker Interpolation in HMM-Based Speech
Synthesis System" (1997).
"""

from dataclasses import replace

import numpy as np

from unitsel.errors import ConfigError, InputError
from unitsel.files import StrPath
from unitsel.models.network import Network
from unitsel.models.questions import Questions
from unitsel.models.streams import Models, Stream
from unitsel.outputs import VOICE, guard_outputs
from unitsel.store.credit import joint_credit
from unitsel.store.reader import VoiceFile
from unitsel.store.writer import create_voice
from voicebuild.adaptation.conversion import coefficients, converted
from voicebuild.adaptation.fitting import (
    plain_models,
    require_same_language,
    unrefined,
)
from voicebuild.adaptation.product import TooManyLeaves, product
from voicebuild.delivery import delivering
from voicebuild.simplifying import SIMPLE_TRAINING

_MOST_LEAVES, _MOST_MEANS = 2_000_000, 40_000_000  # In a stream.


def interpolate(
    a: StrPath, b: StrPath, output: StrPath, *, weight: float = 0.5, force: bool = False
) -> None:
    """Make a parametric voice between two others, of the same language.

    Args:
        a, b: The two voice files.
        output: The voice file to write. A voice with units there is kept under another name.
        weight: The share of ``b``, from 0 to 1. The voice with the larger share, or else ``a``,
            gives the pronunciations and the settings.
        force: Whether to replace a file at ``output`` that is write-protected or not a voice.

    Raises:
        InputError: If the two voices cannot be combined, or ``output`` cannot be replaced.
        ConfigError: If ``weight`` is out of range.
        VoiceFileError: If a voice cannot be read.
    """
    if not 0 <= weight <= 1:
        raise ConfigError(f"weight must be from 0 to 1, not {weight}")
    guard_outputs((output, VOICE), inputs=[a, b], force=force)
    with VoiceFile(a) as first, VoiceFile(b) as second:
        require_same_language(first, second)
        try:
            ours, theirs = (plain_models(file, "interpolation") for file in (first, second))
            models = interpolated(ours, theirs, weight)
        except TooManyLeaves:
            raise InputError(
                f"{a} and {b}: their trees are too large and too unlike to combine; "
                "adapt one base voice to both speakers, and interpolate those"
            ) from None
        nearer = second if weight > 0.5 else first
        analysis = {"sample_rate": models.sample_rate, "cepstra": coefficients(models)}
        config = nearer.config().overlaid(SIMPLE_TRAINING)
        config = config.overlaid({"analysis": analysis, "inventory": {"units": False}})
        with delivering(output, fresh=False) as delivery, create_voice(delivery.draft) as writer:
            writer.describe(config, nearer.phones(), joint_credit([first.credit, second.credit]))
            writer.language(nearer.language, nearer.entries(), nearer.resources())
            writer.models(models)


def interpolated(a: Models, b: Models, weight: float) -> Models:
    """Means, variances and voicing weights are all linear in ``weight``, the share of ``b``.

    A stream or a kind of pause that only one has is kept if that one is the nearer. If both
    have networks, their predictions are interpolated in the same way.
    """
    networks = _both_networks(a, b, weight)
    a, b = _for_generation(a), _for_generation(b)
    rate, cepstra = min(a.sample_rate, b.sample_rate), min(coefficients(a), coefficients(b))
    a, b = converted(a, rate, cepstra), converted(b, rate, cepstra)
    questions = Questions([*a.questions.items, *b.questions.items])
    ours = a.streams
    theirs = {name: _renumbered(s, len(a.questions.items)) for name, s in b.streams.items()}
    streams = {n: _blended(ours[n], theirs[n], questions, weight) for n in ours if n in theirs}
    pauses = {
        k: (1 - weight) * s + weight * b.pauses[k] for k, s in a.pauses.items() if k in b.pauses
    }
    nearer_streams, nearer_pauses = (theirs, b.pauses) if weight > 0.5 else (ours, a.pauses)
    streams, pauses = {**nearer_streams, **streams}, {**nearer_pauses, **pauses}
    return replace(a, questions=questions, streams=streams, pauses=pauses, networks=networks)


def _for_generation(models: Models) -> Models:
    """The models with only the spectrum that generation uses, which is MGE's if there is one."""
    plain = unrefined(models)
    return replace(plain, streams={**plain.streams, "spectrum": models.generating("spectrum")})


def _both_networks(a: Models, b: Models, weight: float) -> list[Network]:
    """Those of the kinds that both have. One for the spectrum fits only its own analysis."""
    kinds = {frozenset(n.layout) for n in a.networks} & {frozenset(n.layout) for n in b.networks}
    if (a.sample_rate, coefficients(a)) != (b.sample_rate, coefficients(b)):
        kinds = {kind for kind in kinds if "spectrum" not in kind}
    of_a, of_b = ([n for n in own.networks if frozenset(n.layout) in kinds] for own in (a, b))
    first_question = len(a.questions.items)
    ours = [replace(n, share=(1 - weight) * n.share) for n in of_a]
    theirs = [
        replace(n, share=weight * n.share, questions=n.questions + first_question) for n in of_b
    ]
    return [*ours, *theirs]


def _renumbered(stream: Stream, first_question: int) -> Stream:
    forest = replace(stream.forest, questions=stream.forest.questions + first_question)
    return replace(stream, forest=forest)


def _blended(a: Stream, b: Stream, questions: Questions, weight: float) -> Stream:
    most_leaves = min(_MOST_LEAVES, _MOST_MEANS // a.mean.shape[1])
    forest, pairs = product(a.forest, b.forest, questions, most_leaves)
    parts = (
        ((1 - weight) * ours[pairs[:, 0]] + weight * theirs[pairs[:, 1]]).astype(np.float32)
        for ours, theirs in ((a.mean, b.mean), (a.variance, b.variance), (a.voiced, b.voiced))
    )
    return Stream(forest, *parts)
