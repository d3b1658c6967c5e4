import logging

import pytest


@pytest.fixture(autouse=True)
def only_warnings(caplog):
    """A command that ran earlier in this process has turned the notes on."""
    caplog.set_level(logging.WARNING, "precast")
