"""The documents of an EPUB 2 or 3 book in reading order, as the W3C's "EPUB 3.3" lays them out."""

import posixpath
import zlib
from io import BytesIO
from urllib.parse import unquote
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from unitsel.errors import InputError
from unitsel.files import StrPath
from unitsel.text.documents import html_blocks
from unitsel.textfile import stream_text

MOST_BYTES = 32 * 2**20  # Of all that is unpacked, which leaves out the pictures.

_CONTAINER, _ENCRYPTION = "META-INF/container.xml", "META-INF/encryption.xml"
_DOCUMENT_TYPES = ("application/xhtml+xml", "text/html", "text/x-oeb1-document")
# A zip that is damaged, has a password or is packed in an unknown way raises one of these.
_DAMAGE = (BadZipFile, zlib.error, EOFError, RuntimeError, ElementTree.ParseError)


def epub_text(path: StrPath) -> str:
    """A book as plain text, with a blank line after each paragraph, heading or line of verse."""
    blocks = (block for document in epub_documents(path) for block in html_blocks(document))
    return "\n\n".join(" ".join(block.text.split()) for block in blocks)


def epub_documents(path: StrPath) -> list[str]:
    """The XHTML of each item in the spine."""
    try:
        with ZipFile(path) as archive:
            return _Book(archive).documents()
    except _DAMAGE as error:
        raise InputError(f"{path}: not an EPUB, or a damaged one ({error})") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


class _Book:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._unpacked = 0

    def documents(self) -> list[str]:
        names = self._spine()
        if _ENCRYPTION in self._archive.namelist():  # It may name only fonts.
            locked = self._xml(_ENCRYPTION).iterfind(".//{*}CipherReference")
            if {unquote(each.get("URI", "")) for each in locked} & set(names):
                raise InputError("its text is encrypted (DRM); use a copy without that")
        return [self._text(name) for name in names]

    def _spine(self) -> list[str]:
        root = self._xml(_CONTAINER).find(".//{*}rootfile[@full-path]")
        if root is None:
            raise InputError(f"its {_CONTAINER} names no package")
        package_name = unquote(root.attrib["full-path"])
        package, folder = self._xml(package_name), posixpath.dirname(package_name)
        documents = {
            item.get("id"): posixpath.normpath(posixpath.join(folder, unquote(item.attrib["href"])))
            for item in package.iterfind("{*}manifest/{*}item[@href]")
            if item.get("media-type") in _DOCUMENT_TYPES
        }
        order = (each.get("idref") for each in package.iterfind("{*}spine/{*}itemref"))
        return [documents[key] for key in order if key in documents]

    def _xml(self, name: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._text(name).lstrip())

    def _text(self, name: str) -> str:
        try:
            entry = self._archive.getinfo(name)
        except KeyError:
            raise InputError(f"it lacks {name}, so it is not a whole EPUB") from None
        self._unpacked += entry.file_size  # No more than this is ever unpacked.
        if self._unpacked > MOST_BYTES:
            raise InputError(f"its text is past the limit of {MOST_BYTES >> 20} MB; split it")
        return "".join(stream_text(BytesIO(self._archive.read(entry)), name))
