import pytest

from mces import _native
from tests.support.paths import PATHS


@pytest.fixture(scope="module", params=range(_native.best_path() + 1), ids=PATHS.__getitem__)
def each_path(request):
    """Repeats a test with each set of vector instructions that this processor has."""
    before = _native.path_in_use()
    _native.use_path(request.param)
    yield
    _native.use_path(before)
