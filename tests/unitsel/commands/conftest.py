import pytest

from unitsel.commands import main


@pytest.fixture
def say(voice_path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: main(["say", "-v", str(voice_path), *arguments])
