import pytest

from precast_cli import read_instance
from tests.files.books import CLEAN, FILES, as_text


@pytest.fixture
def read(write):
    """The orders in a file's content, or in rows, on the clean book's plant with any further keys."""

    def read_content(content, plant="", **options):
        keys = plant if "start:" in plant else (FILES / "plant.yaml").read_text() + plant
        book = write("book", as_text(content) if isinstance(content, list) else content)
        return read_instance(book, write("plant.yaml", keys), **options).orders

    return read_content


@pytest.fixture
def clean(read):
    return read(CLEAN)
