"""The documents of an EPUB 2 or 3 book in reading order, as the W3C's "EPUB 3.3" lays them out."""

import html
import posixpath
import re
import unicodedata
import zlib
from io import BytesIO
from urllib.parse import unquote
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile, ZipInfo

from unitsel.errors import InputError
from unitsel.files import StrPath
from unitsel.text.documents import NOT_TEXT, html_blocks
from unitsel.textfile import stream_text

MOST_BYTES = 32 * 2**20  # Of all that is unpacked, which leaves out the pictures.

_CONTAINER, _ENCRYPTION = "META-INF/container.xml", "META-INF/encryption.xml"
_DOCUMENT_TYPES = (
    "application/xhtml+xml",
    "application/x-dtbook+xml",
    "text/html",
    "text/x-oeb1-document",
)
# A book's preformatted text is verse or a letter, so it is read. Ruby would say a word twice.
_UNSPOKEN = (*NOT_TEXT, "rt", "rp")
_INTERNAL_SUBSET = r"<!DOCTYPE[^<>\[]*\[(.*?)(?:\]\s*>|\Z)"
_ENTITY = r"""<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')"""
_CDATA = r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)"
_NAME_IS_UTF8 = 0x800  # The flag of a zip's entry.
# A zip that is damaged, has a password or is packed in an unknown way raises one of these.
_DAMAGE = (BadZipFile, zlib.error, EOFError, RuntimeError, ElementTree.ParseError)


def epub_text(path: StrPath) -> str:
    """A book as plain text, with a blank line after each paragraph, heading or line of verse."""
    blocks = (block for each in epub_documents(path) for block in html_blocks(each, _UNSPOKEN))
    text = "\n\n".join(" ".join(block.text.split()) for block in blocks)
    return unicodedata.normalize("NFC", text)


def epub_documents(path: StrPath) -> list[str]:
    """Each item in the spine, as HTML."""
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
        self._entries = {_name(entry): entry for entry in archive.infolist()}
        self._unpacked = 0

    def documents(self) -> list[str]:
        names = self._spine()
        if _ENCRYPTION in self._entries:  # It may name only fonts.
            locked = self._xml(_ENCRYPTION).iterfind(".//{*}CipherReference")
            if {unquote(each.get("URI", "")) for each in locked} & set(names):
                raise InputError("its text is encrypted (DRM); use a copy without that")
        return [self._html(name) for name in names]

    def _spine(self) -> list[str]:
        root = self._xml(_CONTAINER).find(".//{*}rootfile[@full-path]")
        if root is None:
            raise InputError(f"its {_CONTAINER} names no package")
        package_name = unquote(root.attrib["full-path"])
        package, folder = self._xml(package_name), posixpath.dirname(package_name)
        documents = {
            item.get("id"): _resolved(item.attrib["href"], folder)
            for item in package.iterfind("{*}manifest/{*}item[@href]")
            if item.get("media-type") in _DOCUMENT_TYPES
        }
        order = (each.get("idref") for each in package.iterfind("{*}spine/{*}itemref"))
        return [documents[key] for key in order if key in documents]

    def _xml(self, name: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._text(name).lstrip())

    def _html(self, name: str) -> str:
        """Spell out what only XML has: a document's own entities, and CDATA sections."""
        text = self._text(name)
        if subset := re.search(_INTERNAL_SUBSET, text, re.DOTALL):
            declared = re.findall(_ENTITY, subset[1])
            entities = {f"&{key};": double or single for key, double, single in declared}
            pieces: list[str] = re.split(r"(&[\w.-]+;)", text[subset.end() :])
            self._count(sum(len(entities.get(piece, "")) for piece in pieces))
            text = "".join(entities.get(piece, piece) for piece in pieces)
        return re.sub(_CDATA, lambda section: html.escape(section[1]), text, flags=re.DOTALL)

    def _text(self, name: str) -> str:
        if (entry := self._entries.get(name)) is None:
            raise InputError(f"it lacks {name}, so it is not a whole EPUB")
        self._count(entry.file_size)  # No more than this is ever unpacked.
        return "".join(stream_text(BytesIO(self._archive.read(entry)), name))

    def _count(self, size: int) -> None:
        self._unpacked += size
        if self._unpacked > MOST_BYTES:
            raise InputError(f"its text is past the limit of {MOST_BYTES >> 20} MB; split it")


def _name(entry: ZipInfo) -> str:
    """An EPUB's names are UTF-8, whether or not the program that packed it said so."""
    if entry.flag_bits & _NAME_IS_UTF8:
        return entry.filename
    return entry.orig_filename.encode("cp437").decode("utf-8", "replace")


def _resolved(href: str, folder: str) -> str:
    return posixpath.normpath(posixpath.join(folder, unquote(href.partition("#")[0])))
