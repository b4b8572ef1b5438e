"""The page at /, in Chromium."""

from dataclasses import replace

import pytest

from tests.browser import find, open_browser, problems, wait_for
from tests.processes import eventually
from tests.serving import serving
from unitsel.server.voices import Voices

HOSTILE = "<script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def site(voices, downloads):
    first, second = voices
    with (
        serving(Voices([first, replace(second, name=HOSTILE, credit=HOSTILE)])) as server,
        open_browser(downloads) as browser,
    ):
        yield browser, server.url


@pytest.fixture
def browser(site):
    browser, url = site
    browser.get(url)
    return browser


def submit(browser, text, button="#speak", **settings):
    script = "for (const [name, value] of arguments[0]) document.forms[0][name].value = value"
    browser.execute_script(script, list({"text": text, **settings}.items()))
    find(browser, button)[0].click()
    wait_for(browser, lambda: find(browser, ".take, #error:not([hidden])"))


def test_speech_is_played_with_its_words_lit_and_can_be_kept(browser, voice, saved, downloads):
    text, options = "Green fish. Tall king!", {"backend": "units", "rate": 0.8, "pitch": 2}
    browser.execute_script("""
        window.lit = [];
        new MutationObserver((changes) => changes.forEach(({ target }) => {
            if (target.matches(".lit")) lit.push(target.textContent);
        })).observe(document.body, { subtree: true, attributeFilter: ["class"] });""")

    submit(browser, text, **options)

    wait_for(browser, "lit.length")
    assert find(browser, ".words")[0].text == text
    for word, written in zip(voice.synthesize(text, **options).words, text.split(), strict=True):
        seek = "const [audio] = players(); audio.pause(); audio.currentTime = arguments[0]"
        browser.execute_script(seek, (word.start + word.end) / 2)
        wait_for(browser, f"document.querySelector('.lit')?.textContent == {written!r}")
    find(browser, ".download")[0].click()
    eventually((downloads / "synthetic-units.wav").exists)
    assert (downloads / "synthetic-units.wav").read_bytes() == saved(text, **options)
    assert not problems(browser)


def test_backends_are_compared_and_explained(browser):
    submit(browser, "Red fish.", "#compare")

    titles = [title.text for title in find(browser, ".take h3")]
    assert titles == ["synthetic · units", "synthetic · parametric"]
    wait_for(browser, "players()[0].ended && players()[1].currentTime > 0")
    browser.get(find(browser, ".explain")[0].get_attribute("href"))
    assert find(browser, "h1")[0].text == "Red fish."
    assert "units backend" in browser.page_source and not problems(browser)


def test_text_stays_text_and_fits_a_phone(browser):
    assert "Carnegie Mellon" in find(browser, ".credit:not([hidden])")[0].text
    find(browser, "[name=voice] option")[1].click()
    ssml = "<speak>&lt;script&gt;ran=1&lt;/script&gt; &lt;b&gt;red</speak>"

    submit(browser, ssml)

    assert find(browser, ".credit:not([hidden])")[0].text == HOSTILE
    assert find(browser, ".take h3")[0].text.startswith(HOSTILE)
    assert find(browser, ".words")[0].text == "<script>ran=1</script> <b>red"
    assert browser.execute_script("return window.ran") is None and not problems(browser)
    phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    assert browser.execute_script("return document.documentElement.scrollWidth") == 360
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_a_refusal_is_shown(browser):
    submit(browser, "a" * 20_001)

    assert "past the limit of 20,000 characters" in find(browser, "#error")[0].text
    assert ["413" in problem for problem in problems(browser)] == [True]
