import pytest

from manprint.models.loading.files import read_model


@pytest.fixture
def read(tmp_path):
    """Writes tree.xml and reads it."""

    def reading(text, encoding="utf-8"):
        path = tmp_path / "tree.xml"
        path.write_text(text, encoding)
        return read_model(path, shown_as="tree.xml")

    return reading
