import pytest

from unitsel.text.frontend import create_frontend, restore_frontend


@pytest.fixture(scope="session")
def english():
    return create_frontend()


@pytest.fixture
def words(english):
    """The words of a text, in English unless another front end is given."""

    def read(text, frontend=english):
        return [word for sentence in frontend.sentences(text) for word in sentence.words]

    return read


@pytest.fixture
def said(words):
    return lambda *args: " ".join(word.text for word in words(*args))


@pytest.fixture
def sentences(english):
    """The words of each sentence of a text, with a comma for each pause inside it."""

    def read(text, **options):
        return [
            " ".join(word.text + "," * (2 <= word.boundary < 4) for word in sentence.words)
            for sentence in english.sentences(text, **options)
        ]

    return read


@pytest.fixture
def phones(words):
    return lambda *args: [" ".join(word.phones) for word in words(*args)]


@pytest.fixture
def lexicon(tmp_path):
    """Writes a lexicon file."""

    def write(content, name="lexicon.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def restored():
    """A front end as it comes back from a voice."""

    def restore(frontend, **options):
        table = {}
        for entry in frontend.entries():
            table.setdefault(entry.word, []).append(entry)
        resource = frontend.resources().get
        return restore_frontend(frontend.language, lambda w: table.get(w, ()), resource, **options)

    return restore
