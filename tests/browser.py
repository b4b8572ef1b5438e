"""Headless Chromium for the tests of pages. It downloads nothing and reports nothing."""

import os
import shutil
from contextlib import contextmanager

import pytest

_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--autoplay-policy=no-user-gesture-required",
    "--mute-audio",
    "--window-size=1280,900",
)


@contextmanager
def open_browser(folder, *flags):
    """A Selenium driver whose downloads go to ``folder``. Without one, the test is skipped."""
    webdriver = pytest.importorskip("selenium.webdriver")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    driver = shutil.which("chromedriver")
    if not chromium or not driver:
        pytest.skip("needs chromium and chromedriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in (*_FLAGS, *flags, f"--user-data-dir={folder / 'profile'}"):
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root without it.
    options.add_experimental_option("prefs", {"download.default_directory": str(folder)})
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    # Given a driver's path, Selenium does not run its manager, which is what uses the network.
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


def find(browser, selector):
    """Every element that matches a CSS selector."""
    return browser.find_elements("css selector", selector)


def wait_for(browser, condition, seconds=30):
    """Wait until a JavaScript expression, or a function of no arguments, is true."""
    from selenium.webdriver.support.wait import WebDriverWait

    def holds(_):
        return condition() if callable(condition) else browser.execute_script(f"return {condition}")

    return WebDriverWait(browser, seconds, poll_frequency=0.02).until(holds)


def audio_durations(browser, selector):
    """The seconds that the browser finds in the audio of each matching button; None if it fails."""
    script = """
        const [selector, done] = arguments;
        const buttons = [...document.querySelectorAll(selector)];
        Promise.all(buttons.map((button) => new Promise((resolve) => {
            const audio = new Audio(button.dataset.audio);
            audio.onloadedmetadata = () => resolve(audio.duration);
            audio.onerror = () => resolve(null);
        }))).then(done);"""
    return browser.execute_async_script(script, selector)


def problems(browser):
    """Script errors and failed loads since the last call. Any use of the network fails."""
    return [entry["message"] for entry in browser.get_log("browser")]
