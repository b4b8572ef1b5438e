"""``unitsel serve`` itself."""

import re
import shutil
import subprocess
from unittest.mock import MagicMock
from urllib.parse import quote

import pytest

from tests.processes import UNITSEL, python, running
from tests.serving import HOST, Ports, connect
from unitsel.commands import main, serve
from unitsel.server.running import Server
from unitsel.server.sockets import listen


def test_termination_is_clean_even_with_clients_that_stall(voice_path, saved):
    arguments = ["serve", "-v", voice_path, "--port", 0, "--wyoming-port", 0]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    stream = f"GET /process?AUDIO=WAVE_STREAM&INPUT_TEXT={quote('Red. ' * 999)} HTTP/1.0\r\n\r\n"

    with running(python("-c", UNITSEL, *arguments), **pipes) as process:
        announced = "".join(process.stdout.readline() for _ in range(3))
        server = Ports(*map(int, re.findall(rf"{HOST}:(\d+)", announced)))
        with (
            connect(server.http, stream.encode()),
            connect(server.wyoming, b'{"type": "synthesize-start"}\n'),
        ):
            assert server.ask("/process", INPUT_TEXT="Red.").body == saved("Red.")
            process.terminate()
            assert (process.communicate(timeout=120), process.returncode) == (("", ""), 0)


@pytest.fixture
def start(voice_path, monkeypatch, capsys):
    """Run the command up to where it would begin to serve."""
    monkeypatch.setattr(Server, "run", lambda *_: None)
    monkeypatch.delenv("UNITSEL_TOKEN", raising=False)

    def run(*arguments):
        status = main(["serve", "-v", str(voice_path), "--port", "0", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ("", "anyone who can reach it may use it\n"),
        ("--token a", "HTTP needs the token\n"),
        ("--token a --wyoming-port 1", "HTTP needs the token, but Wyoming has none\n"),
    ],
)
def test_an_open_server_says_so(start, monkeypatch, options, warning):
    def unbound(*address):
        listener = MagicMock(getsockname=lambda: address)
        listener.__enter__.return_value = listener
        return listener

    monkeypatch.setattr(serve, "listen", unbound)

    status, _, errors = start("--host", "0.0.0.0", *options.split())

    assert status == 0 and errors.endswith(f"open to the network; {warning}")


def test_a_port_that_is_in_use_is_an_error_unless_it_was_not_asked_for(start, monkeypatch):
    with listen(HOST, 0) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr(serve, "_WYOMING_PORT", port)
        message = f"unitsel: {HOST}, port {port}: Address already in use\n"

        assert start("--port", port) == start("--wyoming-port", port) == (1, "", message)
        status, announced, warning = start()

    assert status == 0 and "Wyoming  off" in announced and "is in use" in warning


def test_a_mistake_gets_one_line(start, voice_path, tmp_path, monkeypatch):
    def refusal(*arguments):
        status, _, errors = start("--wyoming-port", "off", *arguments)
        assert status == 1 and errors.count("\n") == 1
        return errors

    assert "no .voice or .htsvoice files" in refusal("-v", tmp_path)
    assert "is called synthetic too" in refusal("-v", shutil.copy(voice_path, tmp_path))
    assert "the token is empty" in refusal("--token", "")
    monkeypatch.setattr(serve, "find_spec", lambda _: None)
    assert "[server]" in refusal()
