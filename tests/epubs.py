"""Writing small EPUB books."""

from urllib.parse import quote
from zipfile import ZIP_DEFLATED, ZipFile

CONTAINER = """<?xml version="1.0"?>
<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container"><rootfiles>
<rootfile full-path="OPS/book.opf" media-type="application/oebps-package+xml"/>
</rootfiles></container>"""


def write_epub(path, chapters, others=()):
    """Chapters map a file's name to its body. The manifest and the archive are out of order."""
    items = [
        f'<item id="c{n}" href="text/{quote(name)}" media-type="application/xhtml+xml"/>'
        for n, name in enumerate(chapters)
    ]
    spine = "".join(f'<itemref idref="c{n}"/>' for n in range(len(chapters)))
    package = f"<manifest>{''.join(items[::-1])}</manifest><spine>{spine}</spine>"
    files = {"mimetype": "application/epub+zip", "META-INF/container.xml": CONTAINER}
    files["OPS/book.opf"] = f'<package xmlns="http://www.idpf.org/2007/opf">{package}</package>'
    for name, body in reversed(chapters.items()):
        files[f"OPS/text/{name}"] = f"<html><head><title>x</title></head><body>{body}</body></html>"
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, content in (files | dict(others)).items():
            if content is not None:
                archive.writestr(name, content)
    return path
