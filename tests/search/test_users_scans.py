import pytest

from precast_cli.search.scans import Scans
from precast_cli.support.errors import InputError
from tests.builders import random_instance


@pytest.mark.parametrize("sequence", [[0, 0], [0, 7], [-1], [0.5], [[0, 1]]])
def test_public_scans_refuse_bad_indices(sequence):
    with pytest.raises(InputError):
        Scans(random_instance(1, size=3)).score(sequence)
