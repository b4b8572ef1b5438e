import hashlib
import io
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from unitsel.errors import InputError
from voicebuild.commands import main
from voicebuild.corpus import download
from voicebuild.corpus.download import Source, fetch
from voicebuild.corpus.reading import read_corpus

LIST = {"tiny/etc/txt.done.data": b'( a1 "Hello." )\n'}


def archive(files):
    """A tar file of contents by name. A string stands for a symbolic link."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:bz2") as tar:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, str):
                member.type, member.linkname, content = tarfile.SYMTYPE, content, b""
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        status, body, length = self.server.reply
        self.server.requests += 1
        self.send_response(status)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(monkeypatch):
    """Make the only source, "tiny", one on a loopback server."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()

        def serve(body, *, status=200, length=None, sha256=None):
            server.reply, server.requests = (status, body, length or len(body)), 0
            url = f"http://127.0.0.1:{server.server_port}/tiny.tar.bz2"
            source = Source(url, sha256 or hashlib.sha256(body).hexdigest(), "tiny")
            monkeypatch.setattr(download, "SOURCES", {"tiny": source})
            return server

        yield serve
        server.shutdown()


def test_a_corpus_is_fetched_once_and_can_be_read(serve, tmp_path, wav_bytes, capsys):
    server = serve(archive(LIST | {"./tiny/wav/a1.wav": wav_bytes}))
    for _ in range(2):
        assert main(["fetch", "tiny", "-o", str(tmp_path)]) == 0
        assert capsys.readouterr().out == f"{tmp_path / 'tiny'}\n"
    assert server.requests == 1
    assert [path.name for path in tmp_path.iterdir()] == ["tiny"]
    assert [r.text for r in read_corpus(tmp_path / "tiny").recordings] == ["Hello."]


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        (archive(LIST), {"sha256": "0" * 64}, "checksum is wrong"),
        (archive(LIST), {"length": 10_000}, "closed early"),
        (archive(LIST), {"length": 2**40}, "larger than"),
        (b"", {"status": 404}, "download failed .Not Found"),
        (b"<html>", {}, "cannot be unpacked"),
        (archive({"tiny/README": b""}), {}, "has no etc"),
        (archive(LIST | {"tiny/../../out": b""}), {}, "would leave"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failure_leaves_nothing_behind(serve, tmp_path, body, options, message):
    serve(body, **options)
    with pytest.raises(InputError, match=message):
        fetch("tiny", tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_links_are_not_made(serve, tmp_path):
    serve(archive(LIST | {"tiny/link": str(tmp_path), "tiny/link/out": b""}))
    assert not (fetch("tiny", tmp_path) / "link").is_symlink()
    assert not (tmp_path / "out").exists()


def test_another_folder_of_that_name_is_left_alone(serve, tmp_path):
    server = serve(archive(LIST))
    (tmp_path / "tiny").mkdir()
    (tmp_path / "tiny" / "mine").touch()
    with pytest.raises(InputError, match="already exists"):
        fetch("tiny", tmp_path)
    assert server.requests == 0 and (tmp_path / "tiny" / "mine").exists()


def test_an_unknown_name_lists_the_known(tmp_path):
    with pytest.raises(InputError, match=r"choose from .*arctic-slt"):
        fetch("slt", tmp_path)
