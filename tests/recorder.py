"""`voicebuild record` in a process, and a speaker at its page with Chromium's fake microphone."""

import re
import subprocess
from contextlib import contextmanager

import numpy as np
import soundfile
import soxr

from tests import synthetic
from tests.browser import find, open_browser, wait_for
from tests.processes import VOICEBUILD, python, running
from unitsel.text.frontend import create_frontend

RATE = 44100  # The fake microphone's. It would resample a file of any other.


def spoken(text, **speaker):
    """Synthetic speech that dies away at its end, as a person's does, and its sample rate."""
    words, rate = create_frontend().transcript(text), synthetic.RATE
    samples, timings = synthetic.speak(words, np.random.default_rng(0), **speaker)
    end = timings[-1].start
    decibels = np.interp(np.arange(len(samples)) / rate, [end - 0.08, end], [0, -40])
    return samples * 10 ** (decibels / 20), rate


@contextmanager
def recorder(folder, *options, port=0):
    """The page's address. The block ends by killing the server."""
    command = python("-c", VOICEBUILD, "record", folder, "--port", port, "--jobs", 1, *options)
    with running(command, stdout=subprocess.PIPE) as process:
        announced = process.stdout.readline() + process.stdout.readline()
        yield re.search(r"http://127\.0\.0\.1:\d+/", announced)[0]


def port_of(url):
    return int(url.rpartition(":")[2].strip("/"))


@contextmanager
def speaker_at_page(folder):
    sound = folder / "microphone.wav"
    flags = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"]
    with open_browser(folder, *flags, f"--use-file-for-fake-audio-capture={sound}") as browser:
        yield Speaker(browser, sound)


class Speaker:
    """Uses the page by keyboard alone."""

    def __init__(self, browser, sound):
        self.browser, self._sound = browser, sound

    def open(self, url):
        self.browser.get(url)
        self.wait()

    def wait(self):
        wait_for(self.browser, "!isBusy")

    def press(self, *keys, wait=True):
        from selenium.webdriver import ActionChains

        ActionChains(self.browser, duration=0).send_keys(*keys).perform()
        if wait:
            self.wait()

    def tab_to(self, selector):
        for _ in range(30):
            if self.browser.execute_script(f"return document.activeElement.matches({selector!r})"):
                return
            self.press("\t", wait=False)
        raise AssertionError(f"the keyboard cannot reach {selector}")

    def choose(self, selector, wait=True):
        self.tab_to(selector)
        self.press(" ", wait=wait)

    def consent(self, name):
        self.tab_to("#speaker")
        self.press(name, "\t", " ", "\n")

    def say(self, samples, rate, wait=True):
        """Press the key, and say something in a quiet room. Returns what the microphone is given.

        Chromium plays its file from the start whenever the microphone is opened. The page opens it
        again if it finds it closed.
        """
        speech = np.pad(soxr.resample(samples, rate, RATE), (RATE, 12 * RATE))
        room = 1e-4 * np.random.default_rng(0).standard_normal(len(speech))
        self.browser.execute_script("microphone?.track.stop()")
        soundfile.write(self._sound, (speech + room).clip(-1, 1), RATE, "PCM_16")
        self.press(" ", wait=wait)
        return soundfile.read(self._sound)[0]

    def sees(self, selector):
        return find(self.browser, selector)[0].text
