import pytest

from tests.serving import serving
from tests.voices import released_voice
from unitsel import Voice
from unitsel.server.voices import open_voices


@pytest.fixture(scope="package")
def voices(voice_path, tmp_path_factory):
    """The voices "synthetic", which is the default, and "format-1"."""
    folder = tmp_path_factory.mktemp("voices")
    released_voice(1, folder)
    with open_voices([voice_path, folder]) as voices:
        yield voices


@pytest.fixture(scope="package")
def server(voices):
    with serving(voices) as ports:
        yield ports


@pytest.fixture(scope="package")
def voice(voice_path):
    """The default voice, opened apart from the server."""
    with Voice(voice_path) as voice:
        yield voice


@pytest.fixture
def saved(voice, tmp_path):
    """The bytes of the file that the library makes of a text."""

    def save(text, suffix="wav", **options):
        voice.synthesize(text, **options).save(tmp_path / f"saved.{suffix}")
        return (tmp_path / f"saved.{suffix}").read_bytes()

    return save


@pytest.fixture
def spoken(monkeypatch):
    """What the voices do: "began" and "ended" for each text, and the words of each part."""
    log, stream = [], Voice.stream

    def logged(self, text, **options):
        log.append("began")
        try:
            for part in stream(self, text, **options):
                log.append([word.label for word in part.words])
                yield part
        finally:
            log.append("ended")

    monkeypatch.setattr(Voice, "stream", logged)
    return log
