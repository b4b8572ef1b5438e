import bz2
import hashlib
import io
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import tenacity

from unitsel.errors import InputError
from voicebuild.commands import main
from voicebuild.corpus import download, transfer
from voicebuild.corpus.download import Source, fetch
from voicebuild.corpus.reading import read_corpus

LIST = {"tiny/etc/txt.done.data": b'( a1 "Hello." )\n'}
pytestmark = pytest.mark.filterwarnings("ignore:.*trying again")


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
    """Each request meets the next fault: a status, or the slice of the reply that is sent."""

    def do_GET(self):
        server, asked = self.server, self.headers.get("Range", "bytes=0-")
        status, body, length = server.reply
        start = int(asked.removeprefix("bytes=").rstrip("-"))
        server.starts.append(start)
        fault = server.faults.pop(0) if server.faults else slice(None)
        if start and server.resumes:
            status, body, length = 206 if start < length else 416, body[start:], length - start
        if isinstance(fault, int):
            status, body, length, fault = fault, b"", 0, slice(None)
        self.send_response(status)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body[fault])

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(monkeypatch):
    """Make the only source, "tiny", one on a loopback server."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(transfer, "_WAIT", tenacity.wait_none())
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()

        def serve(body, *, status=200, length=None, sha256=None, faults=(), resumes=True):
            server.reply, server.starts = (status, body, length or len(body)), []
            server.faults, server.resumes = list(faults), resumes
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
    assert server.starts == [0]
    assert [path.name for path in tmp_path.iterdir()] == ["tiny"]
    assert [r.text for r in read_corpus(tmp_path / "tiny").recordings] == ["Hello."]


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        (archive(LIST), {"sha256": "0" * 64}, "checksum is wrong"),
        (b"", {"status": 503}, "download failed .Service Unavailable"),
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


def test_failures_are_retried_for_as_long_as_something_arrives(serve, tmp_path):
    body = archive(LIST)
    server = serve(body, faults=[503, 429, *[slice(10), slice(0), 500] * 8])

    assert (fetch("tiny", tmp_path) / "etc/txt.done.data").is_file()

    assert server.starts == [0, 0, 0, *(start for start in range(10, 90, 10) for _ in range(3))]
    assert list(tmp_path.iterdir()) == [tmp_path / "tiny"]


@pytest.mark.parametrize("resumes", [True, False])
def test_a_later_run_resumes(serve, tmp_path, resumes):
    server = serve(archive(LIST), faults=[slice(50), *[slice(0)] * 6], resumes=resumes)
    with pytest.raises(InputError, match=r"closed early.*again to resume"):
        fetch("tiny", tmp_path)
    assert [path.stat().st_size for path in tmp_path.iterdir()] == [50]

    assert (fetch("tiny", tmp_path) / "etc/txt.done.data").is_file()

    assert server.starts == [0, *[50] * 7]
    assert list(tmp_path.iterdir()) == [tmp_path / "tiny"]


def test_a_download_that_was_complete_is_only_unpacked(serve, tmp_path):
    server = serve(body := archive(LIST))
    (tmp_path / "tiny.unitsel-download").write_bytes(body)
    assert (fetch("tiny", tmp_path) / "etc/txt.done.data").is_file()
    assert server.starts == [len(body)]


def test_a_missing_file_is_not_asked_for_again(serve, tmp_path):
    server = serve(b"", status=404)
    assert main(["fetch", "tiny", "-o", str(tmp_path)]) == 1
    assert server.starts == [0]


def test_bzip2_may_have_several_streams(serve, tmp_path):
    content = bytes(range(256)) * 40
    tar = bz2.decompress(archive({"tiny/wav/a1.wav": content} | LIST))
    serve(b"".join(bz2.compress(tar[at : at + 3000]) for at in range(0, len(tar), 3000)))
    assert (fetch("tiny", tmp_path) / "wav/a1.wav").read_bytes() == content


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
    assert not server.starts and (tmp_path / "tiny" / "mine").exists()


def test_an_unknown_name_lists_the_known(tmp_path):
    with pytest.raises(InputError, match=r"choose from .*arctic-slt"):
        fetch("slt", tmp_path)
