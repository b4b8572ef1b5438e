"""Killing a command that changes a voice, for the tests and for ``benchmarks/safety.py``."""

import subprocess
import time
from contextlib import suppress

from tests.processes import VOICEBUILD, python, running
from unitsel.store.reader import VoiceFile
from unitsel.store.verification import verify_voice


def state_of(voice):
    """What tells an old voice from a new one. The voice must verify."""
    verify_voice(voice)
    with VoiceFile(voice) as file:
        return file.database.version, file.config(), file.database.rows("ban")


def kill_at_moments(arguments, voice, count, rng):
    """Kill a command ``count`` times, on a new copy of a voice each time, and name what is left.

    Most of a run only reads. So while even trials die at any moment of it, odd ones die in the last
    stretch during which a journal or a scratch file lies beside the voice.

    Returns:
        "old" or "new" for each trial. Any other state raises an error.
    """
    original, old = voice.read_bytes(), state_of(voice)
    command = python("-c", VOICEBUILD, *arguments)
    seconds, writes, last_write = _rehearse(command, voice)
    new = state_of(voice)
    assert new != old
    outcomes = []
    for trial in range(count):
        for path in _leftovers(voice):
            path.unlink()
        voice.write_bytes(original)
        with _started(command) as process:
            if trial % 2:
                _await_write(process, voice, writes)
            with suppress(subprocess.TimeoutExpired):
                process.wait(rng.uniform(0, last_write if trial % 2 else seconds))
        outcomes.append(("old", "new")[[old, new].index(state_of(voice))])
    return outcomes


def _started(command):
    return running(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def _rehearse(command, voice):
    """A whole run's seconds, its number of stretches of writing, and the last one's seconds."""
    start, stretches = time.monotonic(), []
    with _started(command) as process:
        while _await_write(process, voice, 1):
            began = time.monotonic()
            _await(process, voice, is_writing=False)
            stretches.append(time.monotonic() - began)
        assert process.wait() == 0
    return time.monotonic() - start, len(stretches), stretches[-1] if stretches else 0


def _await_write(process, voice, number):
    """Wait for a stretch of writing, counted from 1, to start. False if the process ends first."""
    for _ in range(number - 1):
        _await(process, voice, is_writing=True)
        _await(process, voice, is_writing=False)
    return _await(process, voice, is_writing=True)


def _await(process, voice, *, is_writing):
    while bool(_leftovers(voice)) != is_writing:
        if process.poll() is not None:
            return False
        time.sleep(0.0002)
    return True


def _leftovers(voice):
    return [p for p in voice.parent.iterdir() if p.name.endswith("-journal") or p.match(".*.voice")]
