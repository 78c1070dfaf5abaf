from types import SimpleNamespace

import numpy as np
import pytest

from bounds import InputError
from mixbounds.reading.columns import read_column


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file. In a lone column, missing values are only counted."""

    def call(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        column = read_column(path, **options)
        absent = np.isnan(column.values.astype(float))
        return SimpleNamespace(
            values=column.values if column.beside else column.values[~absent],
            name=column.values.name,
            missing=absent.sum(),
            notes=column.notes,
            beside=column.beside,
        )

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
