import pytest

from bounds import InputError
from mixbounds.reading.columns import read_column


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file."""

    def call(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_column(path, **options)

    return call


@pytest.fixture
def refused(read):
    """The message with which text or bytes are refused."""

    def call(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        assert str(caught.value).isprintable()
        return caught.value.problem

    return call
