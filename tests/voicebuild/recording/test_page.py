"""The recorder's page, in Chromium with a fake microphone."""

import numpy as np
import pytest
import soundfile
from scipy.signal import correlate

from tests.browser import find, problems, wait_for
from tests.recorder import RATE, port_of, recorder, speaker_at_page, spoken
from unitsel.formats.transcripts import write_prompts
from unitsel.store.reader import VoiceFile
from voicebuild.corpus.reading import read_corpus

Keys = pytest.importorskip("selenium.webdriver").Keys

HOSTILE = "Red <img src=x onerror='window.ran = 1'> fish."


@pytest.fixture
def speaker(tmp_path):
    with speaker_at_page(tmp_path) as speaker:
        yield speaker


def assert_is_what_was_played(path, played):
    """The take is a stretch of what was played, to a bit of 16, and has all of its speech."""
    stored, rate = soundfile.read(path)
    start = correlate(played, stored, "valid").argmax()
    stretch = played[start : start + len(stored)]
    assert rate == RATE and np.abs(stored - stretch).max() < 2**-15, path.name
    assert np.sum(stretch**2) > 0.999 * np.sum(played**2), path.name


def test_twenty_prompts_become_a_voice_that_speaks(speaker, shared, tmp_path):
    corpus = read_corpus(shared / "corpora/arctic-bdl-test").recordings
    prompts = sorted(corpus, key=lambda recording: recording.seconds)[:21]
    write_prompts(tmp_path / "prompts.tsv", {each.name: each.text for each in prompts})
    folder, browser, played, overruled = tmp_path / "me", speaker.browser, {}, []
    audio = {each.text: soundfile.read(each.audio) for each in prompts}

    def read(prompt, gain=0.8):
        assert speaker.sees("#prompt") == prompt.text
        samples, rate = audio[prompt.text]
        played[prompt.name] = speaker.say(gain * samples, rate)
        if speaker.sees("#verdict") != "Saved.":
            overruled.append(prompt.name)
            speaker.press("k")

    with recorder(folder, "--script", tmp_path / "prompts.tsv") as url:
        speaker.open(url)
        speaker.consent("Bea Dell")
        speaker.say(np.zeros(100), RATE)
        for _ in range(3):
            samples, rate = audio[speaker.sees("#room-text")]
            speaker.say(0.8 * samples, rate)
        assert len(find(browser, "#findings li")) == 4
        assert "Noise: good" in speaker.sees("#findings")
        speaker.choose("#room-done")

        for prompt in prompts[:5]:
            read(prompt)
        first_try = played[prompts[4].name]
        speaker.press(Keys.LEFT)
        read(prompts[4], gain=0.7)
        speaker.press("l")
        wait_for(browser, "player.currentTime > 0")
        speaker.press(Keys.RIGHT)
        speaker.say(*audio[prompts[7].text])
        assert "did not sound like this sentence" in speaker.sees("#verdict")
        for prompt in prompts[6:10]:
            read(prompt)
        assert not problems(browser)

    with recorder(folder, port=port_of(url)):
        speaker.open(url)
        for prompt in prompts[10:]:
            read(prompt)
        assert speaker.sees("#count") == "20" and speaker.sees("#prompt") == prompts[5].text

        speaker.choose("[data-view=building]")
        speaker.choose("#build", wait=False)
        wait_for(browser, "byId('build-bar').value > 0 && !byId('build-bar').hidden", seconds=300)
        wait_for(browser, "!isBusy", seconds=600)
        assert speaker.sees("#build-status") == "Your voice is ready."
        assert speaker.sees("#voice-place code") == str(tmp_path / "me.voice")
        speaker.press("Nobody could remember such a winter.", "\t", " ")
        wait_for(browser, "byId('speech').ended && byId('speech').duration > 1")
        assert not problems(browser)

    assert len(overruled) <= 2, overruled
    for name, sound in played.items():
        assert_is_what_was_played(folder / f"{name}.wav", sound)
    [earlier] = folder.glob(f".takes/{prompts[4].name}.*")
    assert_is_what_was_played(earlier, first_try)
    assert {each.name for each in read_corpus(folder).recordings} == played.keys()
    with VoiceFile(tmp_path / "me.voice") as voice:
        assert "Bea Dell" in voice.credit
        assert sum(row.rejection is None for row in voice.recordings()) == 20


@pytest.fixture
def studio(speaker, tmp_path):
    """The options for a language that has no prior, so that synthetic speech will do."""
    write_prompts(tmp_path / "prompts.tsv", {"a": "Red fish.", "b": HOSTILE, "c": "Tall king."})
    return tmp_path / "me", "--script", tmp_path / "prompts.tsv", "--language", "la"


def begin(speaker, url):
    speaker.open(url)
    speaker.consent("Ann")
    speaker.choose("#room-done")


def test_a_take_outlives_a_killed_server_and_a_closed_tab(speaker, studio):
    folder, browser = studio[0], speaker.browser
    with recorder(*studio) as url:
        begin(speaker, url)
        speaker.say(*spoken("Red fish."))
        played = speaker.say(*spoken("Green boat, warm milk."), wait=False)
        wait_for(browser, "microphone?.isRecording")
    wait_for(browser, lambda: "not saved yet" in speaker.sees("#error"))
    old_tab = browser.current_window_handle
    browser.switch_to.new_window()
    new_tab = browser.current_window_handle
    browser.execute_cdp_cmd("Target.closeTarget", {"targetId": old_tab})
    browser.switch_to.window(new_tab)
    assert not (folder / "b.wav").exists()

    with recorder(folder, port=port_of(url)):
        speaker.open(url)

        assert speaker.sees("#prompt") == "Tall king." and speaker.sees("#count") == "2"
    assert_is_what_was_played(folder / "b.wav", played)


def test_an_objection_can_be_overruled_and_text_stays_text_on_a_phone(speaker, studio):
    folder, browser = studio[0], speaker.browser
    phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    samples, rate = spoken("Red fish.")
    with recorder(*studio) as url:
        begin(speaker, url)
        assert "your words are not checked" in speaker.sees("#desk")

        speaker.say(20 * samples, rate)
        assert "too loud" in speaker.sees("#verdict") and not (folder / "a.wav").exists()
        speaker.press("k")
        assert (folder / "a.wav").exists() and speaker.sees("#prompt") == HOSTILE

        speaker.say(samples, rate, wait=False)
        wait_for(browser, "microphone?.isRecording")
        speaker.press(Keys.ESCAPE)
        speaker.choose("#reading summary")
        speaker.press("\t", "Aunt Lucia, look.", "\t", " ")
        assert speaker.sees("#prompt") == "Aunt Lucia, look."
        speaker.say(samples, rate)

        assert browser.execute_script("return document.documentElement.scrollWidth") == 360
        assert browser.execute_script("return window.ran") is None and not problems(browser)
    texts = [each.text for each in read_corpus(folder).recordings]
    assert texts == ["Red fish.", "Aunt Lucia, look."]


def test_space_records_after_a_click_on_the_sentence(speaker, studio):
    with recorder(*studio) as url:
        begin(speaker, url)
        find(speaker.browser, "#prompt")[0].click()

        speaker.say(*spoken("Red fish."))

        assert speaker.sees("#verdict") == "Saved."


def test_the_rooms_sentences_are_marked_with_their_language(speaker, studio):
    with recorder(*studio) as url:
        speaker.open(url)
        speaker.consent("Ann")
        assert find(speaker.browser, "#room-text:lang(en)")

        speaker.say(np.zeros(100), RATE)

        assert find(speaker.browser, "#room-text:lang(la)[dir=auto]")


def test_keys_are_kept_out_of_a_take_and_a_screen_reader_is_silent_during_it(speaker, studio):
    browser = speaker.browser
    with recorder(*studio) as url:
        begin(speaker, url)
        browser.execute_script("""
            delete window.MediaStreamTrackProcessor;  // So this one tests other browsers' way.
            byId("pause").value = "Infinity";
            window.announced = [];
            const observer = new MutationObserver(() => announced.push(microphone.isRecording));
            for (const region of all("[aria-live], [role=alert], [role=status], #record")) {
                observer.observe(region, { subtree: true, childList: true });
            }""")
        samples, rate = spoken("Red fish.")
        click = np.pad(0.9 * np.hanning(80) * np.cos(np.arange(80)), rate // 2)
        sound = np.concatenate([samples, click])
        speaker.say(np.concatenate([click[rate // 2 :], sound]), rate, wait=False)
        wait_for(browser, "microphone?.isRecording && microphone.context.currentTime > 4.5")
        speaker.press(" ")

        assert speaker.sees("#verdict") == "Saved."
        assert not any(announced := browser.execute_script("return announced")) and announced
        nodes = browser.execute_cdp_cmd("Accessibility.getFullAXTree", {})["nodes"]
    controls = [n for n in nodes if n.get("role", {}).get("value") in ("button", "combobox")]
    assert controls and all(node["name"]["value"] for node in controls)
    stored = soundfile.read(studio[0] / "a.wav")[0]
    assert np.abs(stored).max() == pytest.approx(np.abs(samples).max(), rel=0.1)
    assert np.abs(samples).max() < 0.7
