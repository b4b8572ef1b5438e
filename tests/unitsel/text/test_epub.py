import pytest

from tests.epubs import write_epub
from unitsel.errors import InputError
from unitsel.text.epub import MOST_BYTES, epub_text


def encryption(uri):
    reference = f'<CipherReference xmlns="http://www.w3.org/2001/04/xmlenc#" URI="{uri}"/>'
    return {"META-INF/encryption.xml": f"<encryption>{reference}</encryption>"}


def test_a_book_is_read_in_the_order_of_its_spine_without_its_marks(tmp_path):
    chapters = {
        "z één.xhtml": '<h1>1</h1><img alt="W"/>hen it\n sank in 1911<a epub:type="noteref">3</a>,',
        "a.xhtml": '<p>She owed <span role="doc-pagebreak">48</span> 5&nbsp;pounds.</p>',
    }
    book = write_epub(tmp_path / "b.epub", chapters, encryption("OPS/font.otf"))
    assert epub_text(book) == "1\n\nWhen it sank in 1911,\n\nShe owed 5 pounds."


@pytest.mark.parametrize(
    ("others", "reason"),
    [
        (encryption("OPS/text/a.xhtml"), "encrypted"),
        ({"OPS/text/a.xhtml": None}, "lacks OPS/text/a.xhtml"),
        ({"OPS/text/a.xhtml": " " * MOST_BYTES}, "past the limit"),
        ({"OPS/book.opf": "<package>"}, "damaged"),
        ({"META-INF/container.xml": "<container/>"}, "names no package"),
    ],
)
def test_a_book_that_cannot_be_read_is_refused_with_the_reason(tmp_path, others, reason):
    with pytest.raises(InputError, match=rf"b\.epub: .*{reason}"):
        epub_text(write_epub(tmp_path / "b.epub", {"a.xhtml": "Hello."}, others))
