"""Speaking a text, and writing the page that accounts for it. The page is a single file."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from unitsel.config import Config, ConfigSource
from unitsel.errors import InputError
from unitsel.explain.choices import Choice, choices_in
from unitsel.explain.pitch import measured_f0, predicted_f0
from unitsel.explain.sources import Sources, wav_url
from unitsel.files import StrPath
from unitsel.outputs import PAGE, guard_outputs
from unitsel.pages.plots import contour_path, f0_limits, waveform_path
from unitsel.pages.render import data_url, write_page
from unitsel.pages.spectrogram import spectrogram_png
from unitsel.silences import shortened
from unitsel.speech import Speech
from unitsel.store.credit import corpus_credit
from unitsel.store.reader import VoiceFile
from unitsel.synthesizer import Synthesizer, Trace
from unitsel.voice import checked_prosody, speaking_config

MOST_CHARACTERS = 2000
MOST_PHONES = 250  # Every half-phone brings four clips of audio into the page.
_TEMPLATE = Path(__file__).with_name("explain.html")


@dataclass(frozen=True, eq=False)
class _Sentence:
    """What the template shows of one sentence. ``times`` bound its half-phones, in seconds."""

    speech: Speech
    times: list[float]
    audio: str
    waveform: str
    spectrogram: str
    f0_limits: tuple[int, int]
    predicted_f0: str
    measured_f0: str
    choices: list[Choice]
    runs: list[range]


def explain(
    voice: StrPath,
    text: str | Iterable[str],
    output: StrPath,
    *,
    markup: str | None = None,
    config: ConfigSource = None,
    lexicon: StrPath | None = None,
    backend: str | None = None,
    units: str | None = None,
    rate: float = 1.0,
    pitch: float = 0.0,
    force: bool = False,
) -> None:
    """Write the page. The options are those of ``Voice`` and of ``Voice.synthesize``."""
    guard_outputs((output, PAGE), inputs=[voice, lexicon, config], force=force)
    text, prosody = _short_text(text), checked_prosody(rate, pitch)
    with VoiceFile(voice) as file:
        settings = speaking_config(file.config().overlaid(config), file.has_units, backend, units)
        models = file.models()
        read = file.frontend(lexicon).sentences(text, markup=markup, usual_f0=models.usual_f0)
        sentences = [shortened(sentence.words) for sentence in read if sentence.words]
        if not sentences:
            raise InputError("there is nothing to say in this text")
        if sum(len(word.phones) for words in sentences for word in words) > MOST_PHONES:
            raise InputError(f"the text has over {MOST_PHONES} phones; explain one sentence of it")
        synthesizer = Synthesizer(models, file)
        traces = [synthesizer.speak_words(words, settings, prosody) for words in sentences]
        shown = [_sentence(trace, synthesizer, settings, file) for trace in traces]
        sources = None
        if any(trace.selection for trace in traces):
            audio = synthesizer.selector.inventory.audio
            sources = Sources(file, audio, synthesizer.models.sample_rate)
        about = {"text": text, "voice": Path(voice).name, "selection": settings.selection}
        credits = [credit] if (credit := corpus_credit(file.credit)) else []
        write_page(output, _TEMPLATE, sentences=shown, sources=sources, credits=credits, **about)


def _short_text(chunks: str | Iterable[str]) -> str:
    text = ""
    for chunk in chunks:
        text += chunk
        if len(text) > MOST_CHARACTERS:
            raise InputError(f"the text is over {MOST_CHARACTERS} characters; explain one sentence")
    return text.strip()


def _sentence(trace: Trace, synthesizer: Synthesizer, config: Config, file: VoiceFile) -> _Sentence:
    speech, selection = trace.speech, trace.selection
    predicted = predicted_f0(trace, synthesizer.models, config)
    measured = measured_f0(speech, predicted)
    limits = f0_limits([predicted, measured])
    return _Sentence(
        speech,
        (trace.rendering.boundaries / speech.sample_rate).tolist(),
        wav_url(speech.samples, speech.sample_rate),
        waveform_path(speech.samples),
        data_url(spectrogram_png(speech.samples, speech.sample_rate, 400), "image/png"),
        limits,
        contour_path(predicted, limits),
        contour_path(measured, limits),
        list(choices_in(selection, file)) if selection else [],
        selection.runs if selection else [],
    )
