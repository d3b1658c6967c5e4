import pytest

from tests.processes import Lab


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)
