import logging

import pytest

from tests.support.batch_helpers import Batch


@pytest.fixture
def batch(tmp_path, capsys, monkeypatch):
    logger = logging.getLogger("mces")
    level = logger.level
    yield Batch(tmp_path, capsys, monkeypatch)
    logger.setLevel(level)
